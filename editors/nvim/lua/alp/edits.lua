-- The editor's half of Apply: it shows the server the buffers, and edits only the text that it saw.

local server = require("alp.client")

local M = {}

---Answers `alp/open`: loads data files, so that a repair of their rows can be undone.
---@param uris string[]
---@param client_id integer
function M.share(uris, client_id)
  for _, uri in ipairs(uris) do
    local buffer = vim.uri_to_bufnr(uri)
    vim.fn.bufload(buffer)
    vim.lsp.buf_attach_client(buffer, client_id)
  end
end

---Neovim checks only the first file's version, and calls an edit that it has dropped applied.
---@param edit lsp.WorkspaceEdit
---@return string? name of a file that has changed since the server saw it
function M.outdated(edit)
  for _, change in ipairs(edit.documentChanges or {}) do
    local document = change.textDocument
    if document and type(document.version) == "number" then
      local buffer = vim.uri_to_bufnr(document.uri)
      if vim.lsp.util.buf_versions[buffer] ~= document.version then
        return vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":.")
      end
    end
  end
end

---Apply may change a file that is in no window; the user must learn that it is unsaved. A message
---of its own would be hidden by the report.
---@param report string
---@return string
function M.with_hidden(report)
  local names = {}
  for _, buffer in ipairs(vim.fn.getbufinfo({ bufmodified = 1 })) do
    if #buffer.windows == 0 and server.get(buffer.bufnr) then
      table.insert(names, vim.fn.fnamemodify(buffer.name, ":."))
    end
  end
  local hidden = "%s There are unsaved changes in %s; :wall saves them."
  return #names == 0 and report or hidden:format(report, table.concat(names, ", "))
end

---Reloads what the server has written to disk, as 'autoread' allows.
---@param client_id integer
function M.reload(client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  for _, buffer in ipairs(vim.tbl_keys(client and client.attached_buffers or {})) do
    vim.cmd.checktime(tostring(buffer))
  end
end

return M
