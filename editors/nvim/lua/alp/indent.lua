-- 'indentexpr' that needs no other plugin: a statement starts at the margin and continues indented.

local M = {}

---@param line string
---@return string
local function code_of(line)
  return vim.trim(
    (line:gsub('%b""', '""'):gsub("%b''", "''"):gsub("%%.*", ""):gsub("/%*.-%*/", ""))
  )
end

---@param number integer a line, from 1
---@return integer
function M.of(number)
  local previous = vim.fn.prevnonblank(number - 1)
  while previous > 0 and code_of(vim.fn.getline(previous)) == "" do
    previous = vim.fn.prevnonblank(previous - 1)
  end
  local code = code_of(vim.fn.getline(previous))
  if code == "" or code:match("%.$") or code:match("%*/$") then
    return 0
  end
  return math.max(vim.fn.indent(previous), vim.fn.shiftwidth())
end

return M
