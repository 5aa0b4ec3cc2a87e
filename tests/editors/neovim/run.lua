-- Usage: nvim --clean -l run.lua [TEXT]. Runs the tests in *_test.lua whose names hold the text.

local folder = vim.fs.dirname(vim.fs.abspath(arg[0]))
package.path = folder .. "/?.lua;" .. package.path
local Editor = require("editor")

local passed, failed = 0, 0

local function test(name, body)
  if not name:find(arg[1] or "", 1, true) then
    return
  end
  local ok, problem = xpcall(function()
    local editor = body()
    -- An error in one of the plugin's callbacks fails nothing by itself.
    Editor.same(editor:lua("return vim.v.errmsg"), "")
  end, debug.traceback)
  Editor.stop_all()
  io.write(ok and ("ok      %s\n"):format(name) or ("FAILED  %s\n%s\n"):format(name, problem))
  io.flush()
  passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
end

for _, file in ipairs(vim.fn.glob(folder .. "/*_test.lua", true, true)) do
  assert(loadfile(file))(test)
end
io.write(("neovim: %d passed, %d failed\n"):format(passed, failed))
io.flush()
vim.cmd.cquit({ count = (failed == 0 and passed > 0) and 0 or 1 })
