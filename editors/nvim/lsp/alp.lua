-- How Neovim talks to the server. `vim.lsp.config("alp", { ... })` adds to this.

local function redraw()
  require("alp.screen").refresh()
  return vim.NIL
end

---@type vim.lsp.Config
return {
  filetypes = { "alp" },
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = {
      alp = { state = true, marks = true, loads = true, documents = true, open = true },
    },
  },
  handlers = {
    -- Neovim 0.11 has no handler of its own for this request.
    ["workspace/codeLens/refresh"] = redraw,
    ["alp/state"] = function(_, state)
      require("alp.client").remember(state)
      redraw()
    end,
    ["alp/document"] = function(_, document)
      require("alp.documents").show(document)
    end,
    ["alp/open"] = function(_, params, context)
      require("alp.edits").share(params.uris, context.client_id)
      return vim.NIL
    end,
    ["workspace/applyEdit"] = function(failure, params, context)
      local outdated = require("alp.edits").outdated(params.edit)
      if outdated then
        return { applied = false, failureReason = outdated .. " has just changed." }
      end
      return vim.lsp.handlers["workspace/applyEdit"](failure, params, context)
    end,
    ["window/showMessage"] = function(_, params, context)
      local edits, notify = require("alp.edits"), require("alp.notify")
      if params.type < vim.lsp.protocol.MessageType.Info then
        return notify.warn(params.message)
      end
      edits.reload(context.client_id)
      notify.info(edits.with_hidden(params.message))
    end,
  },
}
