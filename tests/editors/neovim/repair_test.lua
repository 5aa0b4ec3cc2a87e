-- Computing, browsing and applying repairs.

local test = ...
local Editor = require("editor")

local teachers = Editor.example("teachers.alp")

local function repairing(files, name)
  local editor = Editor.start(files):open(name)
  editor:keys(":Alp<CR>")
  editor:shows("Repair 1 of")
  return editor
end

local function inventing()
  local editor = repairing({ ["teachers.alp"] = teachers }, "teachers.alp")
  editor:will_pick("insert teaches(C, n3)")
  editor:keys(":Alp pick<CR>")
  editor:shows("+ teaches(C, n3) where C ≠ c1, c2")
  return editor
end

local function keys(conflicts)
  local lines = { "one: p(K, A), p(K, B) -> A = B." }
  for key = 1, conflicts do
    vim.list_extend(lines, { ("p(%d, a)."):format(key), ("p(%d, b)."):format(key) })
  end
  return table.concat(lines, "\n")
end

test("the main job: a warning, a hover, the lens, Apply, consistent", function()
  local editor = Editor.start({ ["teachers.alp"] = teachers }):open("teachers.alp")
  local function flounders(expected)
    Editor.eventually(function()
      local codes = editor:diagnostics()
      Editor.same(vim.list_contains(codes, "floundering"), expected)
    end)
  end
  Editor.eventually(function()
    Editor.same(
      editor:lua("return vim.treesitter.get_captures_at_pos(0, 0, 0)[1].capture"),
      "comment"
    )
  end)

  editor:keys("Go:- teacher(T), not teaches(Y, T).")
  flounders(true)
  editor:keys("<Esc>FYr_")
  flounders(false)
  editor:keys("dd/^busy<CR>K")
  editor:shows(":- teacher(T), not ")

  editor:keys("gg")
  editor:hides(":- teacher(T), not ")
  editor:keys(":Alp lens<CR>")
  editor:shows("4 repairs (cardinality)")
  editor:shows("Repair 1 of 4")

  editor:keys("<Plug>(alp-next-conflict)<Plug>(alp-apply)")
  editor:shows("onsistent")
  editor:has("struck", {})
  assert(editor:text() ~= teachers, "Apply changed nothing")
  editor:keys("u")
  editor:has("text", teachers)
  editor:shows("4 repairs (cardinality)")
  return editor
end)

test("a repair is a struck fact and a virtual line, and takes a checked value", function()
  local editor = inventing()
  editor:has("struck", { "teaches(c2, n3)." })
  editor:keys(":Alp apply C=c1<CR>")
  editor:says("c1")
  editor:has("text", teachers)
  editor:keys(":Alp apply C=logic<CR>")
  editor:has("text", (teachers:gsub("teaches%(c2, n3%)", "teaches(logic, n3)")))
  return editor
end)

test("marks stand on the right bytes after wide characters", function()
  local editor = repairing(
    { ["a.alp"] = "p('😀', a). q(zoë). p('😀', b).\n:- p(X, b), q(_).\n#fixed q/1." },
    "a.alp"
  )
  editor:has("struck", { "p('😀', b)." })
  return editor
end)

test("the mappings move among conflicts and options", function()
  local editor = repairing({ ["keys.alp"] = keys(3) }, "keys.alp")
  for _, key in ipairs({ 1, 2, 3, 1 }) do
    editor:keys("<Plug>(alp-next-conflict)")
    editor:has("line", ("p(%d, a)."):format(key))
  end
  editor:keys("<Plug>(alp-previous-conflict)")
  editor:has("line", "p(3, a).")
  editor:shows("Conflict 3: p(3, a), p(3, b)")
  editor:keys("<Plug>(alp-next-option)")
  editor:shows("Repair 2 of 2")
  editor:keys("<Plug>(alp-previous-option)")
  editor:hides("Repair 2 of 2")
  Editor.same(editor:lua("return require('alp').status()"), "8 repairs for 3 conflicts (inclusion)")
  editor:keys(":Alp prefer votes<CR>")
  editor:shows("8 repairs for 3 conflicts (votes)")
  editor:keys(":Alp clear<CR>")
  editor:has("struck", {})
  return editor
end)

test("thousands of conflicts reach the quickfix list, the picker and the screen", function()
  local editor = repairing({ ["keys.alp"] = keys(1500) }, "keys.alp")
  editor:shows("for 1,500 conflicts")
  editor:will_pick("p(1500, a)")
  editor:keys(":Alp conflicts<CR>")
  editor:has("line", "p(1500, a).")
  editor:shows("Repair 1 of 2: retract p(1500, ")
  Editor.eventually(function()
    assert(vim.startswith(vim.iter(editor:struck()):last(), "p(1500, "))
  end)
  editor:keys(":Alp quickfix<CR>")
  editor:shows("keys.alp|4 col 1| p(2, a), p(2, b) [one]")
  Editor.same(editor:lua("return #vim.fn.getqflist()"), 1500)
  return editor
end)

test("the derivation, the meta-theory and a preview open in read-only splits", function()
  local editor = inventing()
  for command, text in pairs({
    why = "one_teacher",
    ["show meta"] = "abducible",
    preview = "-teaches(c2, n3).",
  }) do
    editor:keys((":Alp %s<CR>"):format(command))
    Editor.eventually(function()
      Editor.same(editor:lua("return { vim.fn.winnr('$'), vim.bo.modifiable }"), { 2, false })
      assert(editor:text():find(text, 1, true), editor:text())
    end)
    editor:keys("q")
    editor:has("text", teachers)
  end
  return editor
end)

test("a query's answers appear in place", function()
  local editor = Editor.start({ ["teachers.alp"] = teachers }):open("teachers.alp")
  editor:keys(":Alp query<CR>")
  editor:shows("certain")
  return editor
end)

test("conflicts in a CSV file are marked and repaired there", function()
  local editor = repairing({
    ["staff.alp"] = '#load staff from "staff.csv".\n:- staff(_, attic).',
    ["staff.csv"] = "name,room\nada,lab\nbo,attic\ncy,hall",
  }, "staff.alp")
  editor:keys(":Alp quickfix<CR>")
  editor:shows("staff.csv|3 col 1|")
  editor:keys("<CR>")
  editor:has("struck", { "bo,attic" })
  editor:keys(":Alp apply<CR>")
  editor:has("text", "name,room\nada,lab\ncy,hall")
  editor:keys(":buffer staff.alp<CR>")
  editor:shows("onsistent")
  return editor
end)

test("an edit to a file in no window is pointed out", function()
  local editor = repairing({
    ["staff.alp"] = '#load staff from "staff.csv".\n:- staff(_, attic).',
    ["staff.csv"] = "name,room\nada,lab\nbo,attic",
  }, "staff.alp")
  editor:keys(":Alp apply-all<CR>")
  editor:says("unsaved changes in staff.csv")
  editor:shows("onsistent")
  editor:command("wall")
  Editor.same(editor:read("staff.csv"), "name,room\nada,lab")
  return editor
end)
