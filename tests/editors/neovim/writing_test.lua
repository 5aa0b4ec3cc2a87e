-- Apply changes the rows that were meant, however Neovim holds the file.

local test = ...
local Editor = require("editor")

local usual = ("vim.opt.runtimepath:append(%q)\n"):format(Editor.plugin)
local agree = "vim.ui.select = function(items, _, on_choice) on_choice(items[1], 1) end\n"
local without_plugin = [[
  vim.filetype.add({ extension = { alp = "alp" } })
  vim.lsp.config("alp", { cmd = { vim.env.ALP_SERVER, "lsp" }, filetypes = { "alp" } })
  vim.lsp.enable("alp")
]]
local rules = '#load p from "d.csv".\nno_two: p(2, _) -> false.'
local rows = "id,n\n1,al\n2,bob\n3,cy\n"

---@param editor table
---@param name string
---@return string
local function bytes(editor, name)
  return vim.fn.readblob(editor.home .. "/" .. name)
end

---Starts Neovim beside `a.alp` and a table with exactly these bytes.
---@param theory string
---@param csv string
---@param init? string
local function start(theory, csv, init)
  local editor = Editor.start({ ["a.alp"] = theory }, (init or usual) .. agree)
  vim.fn.writefile(vim.split(csv, "\n"), editor.home .. "/d.csv", "b")
  return editor
end

---@param editor table
local function compute(editor)
  editor:open("a.alp"):keys(":Alp<CR>")
  editor:shows("Repair 1 of")
end

test("a lone CR misleads neither the marks nor Apply", function()
  local editor = start(rules, 'id,n\n1,"x\ry"\n2,bob\n3,cy\n')
  compute(editor)
  editor:keys(":Alp next<CR>")
  editor:has("struck", { "2,bob" })
  editor:keys("Go4,di<Esc>:write<CR>")
  Editor.eventually(function()
    assert(bytes(editor, "d.csv"):find("4,di"))
    editor:command("Alp apply")
    vim.wait(300)
    Editor.same(bytes(editor, "d.csv"), 'id,n\n1,"x\ry"\n3,cy\n4,di\n')
  end)
  editor:has("text", 'id,n\n1,"x\ry"\n3,cy\n4,di')
  return editor
end)

test("a file of CRs alone is repaired on disk", function()
  local editor = start(rules, (rows:gsub("\n", "\r")))
  compute(editor)
  editor:keys(":Alp apply<CR>")
  editor:shows("onsistent")
  Editor.same(bytes(editor, "d.csv"), "id,n\r1,al\r3,cy\r")
  return editor
end)

test("unsaved rows behind a linked folder are seen", function()
  local editor = start((rules:gsub("d.csv", "link/d.csv")), rows)
  assert(vim.uv.fs_symlink(editor.home, editor.home .. "/link"))
  editor:command("edit d.csv | call append(1, '0,new')")
  compute(editor)
  editor:keys(":Alp next<CR>")
  editor:has("struck", { "2,bob" })
  editor:keys(":Alp apply<CR>")
  editor:has("text", "id,n\n0,new\n1,al\n3,cy")
  return editor
end)

test("without the plugin, unsaved rows get no edit", function()
  local editor = start(rules, rows, without_plugin)
  editor:command("edit d.csv | call append(1, '0,new') | edit a.alp")
  Editor.eventually(function()
    editor:lua([[
      local client = vim.lsp.get_clients({ bufnr = 0 })[1]
      for _, command in ipairs({ "alp.applyAll", "alp.compute" }) do
        local params = { command = command, arguments = { { uri = vim.uri_from_bufnr(0) } } }
        client:request_sync("workspace/executeCommand", params, 30000, 0)
      end]])
    Editor.same(bytes(editor, "d.csv"), "id,n\n1,al\n3,cy\n")
  end)
  Editor.same(editor:lua("return vim.fn.getbufline('d.csv', 2, 4)"), { "0,new", "1,al", "2,bob" })
  return editor
end)

for name, csv in pairs({ LF = "id\n1\n", CRLF = "id\r\n1\r\n", nothing = "id\n1" }) do
  test("a row that is added after a last " .. name .. " leaves no blank line", function()
    local editor = start('#load p from "d.csv".\nmust: p(2).', csv)
    compute(editor)
    editor:keys(":Alp apply<CR>")
    editor:shows("onsistent")
    editor:command("wall")
    Editor.same(bytes(editor, "d.csv"), name == "CRLF" and "id\r\n1\r\n2\r\n" or "id\n1\n2\n")
    return editor
  end)
end

test("after Apply in another buffer, the count of retractions is gone", function()
  local editor = start(rules, rows)
  compute(editor)
  editor:shows("retract 1 fact")
  editor:keys(":Alp next<CR>")
  editor:has("struck", { "2,bob" })
  editor:keys(":Alp apply-all<CR>")
  editor:has("text", "id,n\n1,al\n3,cy")
  editor:keys(":buffer a.alp<CR>")
  editor:shows("onsistent")
  editor:hides("retract 1 fact")
  return editor
end)

test("it works where null is vim.NIL and Neovim has lenses of its own, as in 0.12", function()
  local editor = start(rules, rows, usual .. [[
    local decode = vim.json.decode
    vim.json.decode = function(text)
      local message = decode(text)
      if message.result == vim.NIL then message.result = nil end
      return message
    end
    vim.g.own_lenses = true
    vim.lsp.codelens.is_enabled = function() return vim.g.own_lenses end
    vim.lsp.codelens.enable = function(enable) vim.g.own_lenses = enable end
  ]])
  editor:open("a.alp"):keys(":Alp conflicts<CR>")
  editor:says("run :Alp compute first")
  Editor.same(editor:lua("return vim.g.own_lenses"), false)
  editor:keys(":Alp<CR>")
  editor:shows("Repair 1 of")
  -- A conflict whose text has been edited has no location.
  editor:command("edit d.csv | call append(1, '\"') | buffer a.alp")
  editor:shows("stale")
  editor:keys(":Alp next<CR>")
  editor:shows("Conflict 1")
  editor:keys(":Alp quickfix<CR>")
  editor:shows("Quickfix")
  return editor
end)

test("init makes a theory that runs, with no ALP file open", function()
  local editor = start(rules, rows)
  editor:command("edit d.csv | Alp init")
  editor:shows('#load d from "d.csv".')
  editor:shows("Compute repairs")
  editor:keys(":Alp<CR>")
  editor:shows("onsistent")
  editor:command("Alp init no.csv")
  editor:says("no.csv: there is no such file")
  Editor.same(editor:lua("return #vim.lsp.get_clients()"), 1)
  return editor
end)

test("the log tells of the phases of an Apply, and of no value", function()
  local editor = start(rules, rows, usual .. "vim.g.alp_log = 'debug'\n")
  compute(editor)
  editor:keys(":Alp apply-all<CR>")
  editor:says("Edited d.csv: 1 row deleted.")
  Editor.eventually(function()
    editor:command("Alp log")
    local log = editor:text()
    editor:command("bwipeout")
    assert(log:find("applying") and log:find("job ended") and not log:find("bob"), log)
  end)
  return editor
end)
