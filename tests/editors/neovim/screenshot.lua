-- Usage: nvim --clean -l screenshot.lua FILE. Pictures the example's repair in xterm on $DISPLAY.

package.path = vim.fs.dirname(vim.fs.abspath(arg[0])) .. "/?.lua;" .. package.path
local Editor = require("editor")

local editor = Editor.start({ ["teachers.alp"] = Editor.example("teachers.alp") })
editor:command("colorscheme habamax")
editor:command("set number signcolumn=yes termguicolors background=dark noruler")
editor:command([[let &statusline = " %f%=%{v:lua.require'alp'.status()} "]])

-- xterm tells its window's id only to the program that it runs.
local inside = 'echo "$WINDOWID" >window && exec "$0" --remote-ui --server "$1"'
local xterm =
  vim.list_extend(vim.split("xterm -u8 -b 0 -tn xterm-256color -fs 14 -geometry 110x30", " "), {
    "-fa",
    "DejaVu Sans Mono",
    "-e",
    "sh",
    "-c",
    inside,
    vim.v.progpath,
    editor:lua("return vim.v.servername"),
  })
local terminal = vim.system(xterm, { cwd = editor.home, env = { LC_ALL = "C.UTF-8" } })
Editor.eventually(function()
  Editor.same(editor:lua("return #vim.api.nvim_list_uis()"), 1)
end)

editor:open("teachers.alp"):keys(":Alp<CR>")
editor:shows("Repair 1 of")
editor:will_pick("insert teaches(C, n3)")
editor:keys(":Alp pick<CR>:Alp next<CR>")
editor:shows("+ teaches(C, n3)")

-- Time for the terminal to paint.
vim.wait(2000)
local result = vim.system({ "import", "-window", editor:read("window"), arg[1] }):wait()
terminal:kill("sigterm")
Editor.stop_all()
assert(result.code == 0, result.stderr)
