-- Installing the plugin, its help and health check, and what it says when something is missing.

local test = ...
local Editor = require("editor")

local files = { ["a.alp"] = "p(a).\n:- p(a)." }
local usual = ("vim.opt.runtimepath:append(%q)\n"):format(Editor.plugin)

local function assert_healthy(editor)
  editor:command("checkhealth alp")
  local report = editor:text()
  assert(report:find("textobjects query loads") and not report:find("ERROR"), report)
end

test("the install command gives a working plugin with no configuration", function()
  local data = vim.fn.tempname()
  for _ = 1, 2 do
    local result = vim
      .system({ Editor.root .. "/editors/nvim/install" }, { env = { XDG_DATA_HOME = data } })
      :wait()
    assert(result.code == 0, result.stderr)
  end
  local editor = Editor.start(files, "vim.g.alp_server = nil", { XDG_DATA_HOME = data })
    :open("a.alp")
  assert_healthy(editor)
  assert(editor:text():find(data .. "/nvim/site/pack/alp/start/alp/bin/alp", 1, true))
  editor:command("help alp")
  editor:shows("Abductive logic programs")
  return editor
end)

test(
  "the manual's line for a manager that knows no subfolders works, even when run late",
  function()
    local editor = Editor.start(files, ("vim.opt.runtimepath:append(%q)"):format(Editor.root))
    editor:command("edit a.alp")
    editor:lua('vim.cmd.runtime("editors/nvim/plugin/alp.lua")')
    editor:shows("Compute repairs")
    assert_healthy(editor)
    return editor
  end
)

test("subcommands complete, and the help has each of them", function()
  local editor = Editor.start(files):open("a.alp")
  local function completions(line)
    return editor:lua("return vim.fn.getcompletion(..., 'cmdline')", line)
  end
  Editor.same(completions("Alp app"), { "apply", "apply-all" })
  Editor.same(completions("Alp show m"), { "meta", "models" })
  Editor.eventually(function()
    Editor.same(completions("Alp prefer c"), { "cardinality" })
  end)
  for _, name in ipairs(completions("Alp ")) do
    assert(
      vim.list_contains(
        editor:lua("return vim.fn.getcompletion(..., 'help')", ":Alp-" .. name),
        ":Alp-" .. name
      ),
      name
    )
  end
  editor:command("Alp mend")
  editor:says("there is no subcommand mend")
  return editor
end)

test("statements are indented and folded", function()
  local editor = Editor.start({ ["a.alp"] = "p(a)." }):open("a.alp")
  editor:keys(":set et sw=2<CR>oq(X) :- % why.<CR>p(X),<CR>p('.').<CR>p(b).<Esc>")
  editor:has("text", "p(a).\nq(X) :- % why.\n  p(X),\n  p('.').\np(b).")
  Editor.eventually(function()
    editor:command("setlocal foldmethod=expr | normal! zx")
    Editor.same(editor:lua("return vim.fn.foldclosedend(2)"), 4)
  end)
  return editor
end)

test("settings reach the server", function()
  local settings = "vim.lsp.config('alp', { settings = { alp = { liveRepairs = false } } })"
  local editor = Editor.start(files, usual .. settings):open("a.alp")
  editor:keys(":Alp<CR>")
  editor:has("struck", { "p(a)." })
  editor:keys("Gop(b).<Esc>")
  editor:has("struck", {})
  editor:keys(":Alp apply<CR>")
  editor:says("changed")
  return editor
end)

test("a missing server gives the remedy", function()
  local editor = Editor.start(files, usual .. "vim.g.alp_server = '/no/such/alp'")
  editor:command("edit a.alp")
  editor:says('vim.g.alp_server is "/no/such/alp", which is not a program')
  editor:command("checkhealth alp")
  assert(editor:text():find("ERROR vim.g.alp_server"), editor:text())
  return editor
end)

test("a crash clears the marks and gives the remedy, which works", function()
  local editor = Editor.start(files, usual .. "vim.g.alp_server = './server'")
  editor:write("server", '#!/bin/sh\necho $$ >pid\nexec "$ALP_SERVER" "$@"')
  vim.fn.setfperm(editor.home .. "/server", "rwx------")
  editor:open("a.alp"):keys(":Alp<CR>")
  editor:has("struck", { "p(a)." })
  vim.uv.kill(tonumber(editor:read("pid")), "sigkill")
  editor:says("Run :Alp restart")
  editor:has("struck", {})
  editor:hides("Repair 1 of")
  editor:keys(":Alp restart<CR>")
  editor:shows("Compute repairs")
  return editor
end)
