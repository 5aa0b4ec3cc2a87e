-- Moving among conflicts and their options: jumps, pickers, the quickfix list, preview and apply.

local notify = require("alp.notify")
local server = require("alp.client")

local M = {}

---@class alp.ListedConflict an entry of `alp.conflicts` in docs/protocol.md
---@field conflict integer
---@field title string
---@field constraints string[]
---@field location lsp.Location?

---The most that the server lists at once.
local PAGE = 10000

---@param conflict alp.ListedConflict
---@return string
local function describe(conflict)
  return ("%s [%s]"):format(conflict.title, table.concat(conflict.constraints, ", "))
end

---@param conflict alp.ListedConflict
---@param client vim.lsp.Client
local function jump(conflict, client)
  if conflict.location then
    vim.lsp.util.show_document(conflict.location, client.offset_encoding, { reuse_win = true })
  end
  -- A CSV file has no lenses to say this. A longer message would wait for Enter.
  local message = ("Conflict %d: %s"):format(conflict.conflict + 1, describe(conflict))
  vim.api.nvim_echo({ { vim.fn.printf("%.*S", vim.v.echospace, message) } }, false, {})
end

---@param on_list fun(conflicts: alp.ListedConflict[], client: vim.lsp.Client, result: integer)
local function list_all(on_list)
  local buffer, conflicts = vim.api.nvim_get_current_buf(), {}
  local function fetch(result)
    local arguments = { offset = #conflicts, limit = PAGE, result = result }
    server.call(buffer, "conflicts", arguments, function(list, client)
      vim.list_extend(conflicts, list.conflicts)
      if #conflicts < list.total and #list.conflicts > 0 then
        fetch(list.result)
      elseif #conflicts == 0 then
        notify.info(list.result and "there are no conflicts" or "run :Alp compute first")
      else
        on_list(conflicts, client, list.result)
      end
    end)
  end
  fetch()
end

---Runs a server command on the conflict nearest to the cursor.
---@param name string
---@param arguments? table
---@param on_answer? fun(answer: any, client: vim.lsp.Client)
function M.at_cursor(name, arguments, on_answer)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.get(buffer)
  local position = client and vim.lsp.util.make_position_params(0, client.offset_encoding).position
  server.call(
    buffer,
    name,
    vim.tbl_extend("error", { position = position }, arguments or {}),
    on_answer
  )
end

---@param name "nextConflict"|"previousConflict"
function M.go(name)
  M.at_cursor(name, nil, jump)
end

function M.pick_conflict()
  local buffer = vim.api.nvim_get_current_buf()
  list_all(function(conflicts, client, result)
    vim.ui.select(conflicts, { prompt = "Conflict", format_item = describe }, function(conflict)
      if conflict then
        server.call(buffer, "select", { result = result, conflict = conflict.conflict })
        jump(conflict, client)
      end
    end)
  end)
end

function M.pick_option()
  local buffer = vim.api.nvim_get_current_buf()
  M.at_cursor("conflict", { limit = 1 }, function(conflict)
    local shown = conflict.options[conflict.chosen + 1]
    vim.ui.select(conflict.options, {
      prompt = "Repair " .. conflict.title,
      format_item = function(option)
        return option.title .. (option == shown and " (shown)" or "")
      end,
    }, function(_, index)
      if index then
        server.call(
          buffer,
          "choose",
          { result = conflict.result, conflict = conflict.conflict, option = index - 1 }
        )
      end
    end)
  end)
end

function M.to_quickfix()
  local buffer = vim.api.nvim_get_current_buf()
  list_all(function(conflicts, client)
    local locations = {}
    for _, conflict in ipairs(conflicts) do
      if conflict.location then
        table.insert(
          locations,
          vim.tbl_extend("error", conflict.location, { text = describe(conflict) })
        )
      end
    end
    local items = vim.lsp.util.locations_to_items(locations, client.offset_encoding)
    for _, item in ipairs(items) do
      item.text, item.user_data, item.end_lnum, item.end_col = item.user_data.text, nil, nil, nil
    end
    vim.fn.setqflist({}, " ", { title = require("alp").status(buffer), items = items })
    vim.cmd("botright copen | setlocal nowrap")
  end)
end

---@param all boolean
function M.preview(all)
  M.at_cursor("preview", { all = all or nil }, function(preview)
    require("alp.documents").show({ name = "preview", language = "diff", text = preview.diff })
  end)
end

---@param words string[] values of invented variables, each as `Y=c3`
function M.apply(words)
  local values
  for _, word in ipairs(words) do
    local variable, value = word:match("^([^=]+)=(.*)$")
    if not variable then
      return notify.warn(("write a value as Y=c3, not as %s"):format(word))
    end
    values = values or {}
    values[variable] = value
  end
  M.at_cursor("apply", { values = values })
end

return M
