-- Where the plugin, its source checkout and the server are.

local M = {}

local this_file = assert(vim.uv.fs_realpath(debug.getinfo(1, "S").source:sub(2)))

---The plugin's own folder.
M.plugin = vim.fs.normalize(this_file .. "/../../..")

---The repository around the plugin. An installed copy has none, and holds its binaries instead.
---@return string?
function M.checkout()
  local folder = vim.fs.normalize(M.plugin .. "/../..")
  return vim.uv.fs_stat(folder .. "/tree-sitter-alp/src/parser.c") and folder or nil
end

---The server to run. One that came with the plugin matches its version, so it precedes PATH.
---@return string? path
---@return string? problem what is wrong and what to do about it
function M.server()
  local chosen = vim.g.alp_server
  if chosen then
    local path = vim.fn.exepath(vim.fn.expand(chosen))
    if path == "" then
      return nil,
        ("vim.g.alp_server is %q, which is not a program. Correct or unset it."):format(chosen)
    end
    return path
  end

  local checkout = M.checkout()
  local own = checkout and checkout .. "/target/release/alp" or M.plugin .. "/bin/alp"
  for _, candidate in ipairs({ own, "alp" }) do
    if vim.fn.executable(candidate) == 1 then
      return vim.fn.exepath(candidate)
    end
  end
  local remedy = checkout and "Run :Alp build" or "Put alp on PATH"
  return nil, ("the server was not found. %s, or set vim.g.alp_server."):format(remedy)
end

return M
