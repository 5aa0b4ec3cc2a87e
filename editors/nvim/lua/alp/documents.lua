-- Shows a derivation, a meta-theory or a preview in a read-only split.

local M = {}

---@param document { name: string, language: string, text: string }
function M.show(document)
  local buffer = vim.fn.bufadd("alp://" .. document.name)
  vim.bo[buffer].buftype = "nofile"
  vim.bo[buffer].swapfile = false
  vim.fn.bufload(buffer)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(
    buffer,
    0,
    -1,
    false,
    vim.split(document.text, "\r?\n", { trimempty = true })
  )
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].bufhidden = "wipe"

  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    local wide = vim.api.nvim_win_get_width(0) >= 160
    window = vim.api.nvim_open_win(buffer, true, { split = wide and "right" or "below" })
  end
  vim.api.nvim_set_current_win(window)
  vim.bo[buffer].filetype = document.language
  vim.keymap.set("n", "q", "<C-w>q", { buffer = buffer, nowait = true, desc = "Close" })
end

return M
