-- Messages to the user.

local M = {}

---@param message string
function M.info(message)
  vim.notify("alp: " .. message, vim.log.levels.INFO)
end

---@param message string
function M.warn(message)
  vim.notify("alp: " .. message, vim.log.levels.WARN)
end

---For a fault that every further file would meet too.
---@param message string
function M.once(message)
  vim.notify_once("alp: " .. message, vim.log.levels.WARN)
end

return M
