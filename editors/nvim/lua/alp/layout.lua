-- Fits text into virtual lines, which Neovim would cut off at the window's edge.

local M = {}

---@alias alp.Chunk [string, string] text and highlight group

local CONTINUATION = "    "

---The columns for text in the narrowest window that shows the buffer.
---@param buffer integer
---@return integer
function M.width(buffer)
  local width = vim.o.columns
  for _, window in ipairs(vim.fn.win_findbuf(buffer)) do
    local info = vim.fn.getwininfo(window)[1]
    width = math.min(width, info.width - info.textoff)
  end
  return width
end

---Breaks at spaces.
---@param chunks alp.Chunk[]
---@param width integer
---@return alp.Chunk[][] lines
function M.wrap(chunks, width)
  local lines, used = { {} }, 0
  for _, chunk in ipairs(chunks) do
    for word in chunk[1]:gmatch("%s*%S+%s*") do
      if used > #CONTINUATION and used + vim.api.nvim_strwidth(word) > width then
        table.insert(lines, { { CONTINUATION, chunk[2] } })
        used = #CONTINUATION
      end
      table.insert(lines[#lines], { word, chunk[2] })
      used = used + vim.api.nvim_strwidth(word)
    end
  end
  return lines
end

return M
