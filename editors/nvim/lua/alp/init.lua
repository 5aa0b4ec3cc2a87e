-- What a user's configuration may call. The plugin itself needs no setup.

local M = {}

---A line for 'statusline', such as "4 repairs (inclusion)"; empty until repairs are computed.
---@param buffer? integer the current buffer unless given
---@return string
function M.status(buffer)
  local state = require("alp.client").state(buffer or 0)
  return state and (state.running or state.status ~= "idle") and state.title or ""
end

return M
