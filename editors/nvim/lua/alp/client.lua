-- Starts the server, runs its commands, and remembers the state that it reports.

local notify = require("alp.notify")
local paths = require("alp.paths")

local M = {}

---@class alp.State the notification `alp/state` of docs/protocol.md
---@field uri string
---@field status string
---@field running boolean
---@field title string
---@field remarks string[]
---@field criteria string[]
---@field dataFiles string[]

---How long the server may take to start.
local START_MS = 30000

---By the name of each open `.alp` file.
---@type table<string, alp.State>
local states = {}

---The same for every path that leads to a file, through links too.
---@param path string
---@return string
local function identity(path)
  return vim.uv.fs_realpath(path) or path
end

---@param buffer integer
---@return alp.State? state of the project that loads this buffer as data
local function loader_of(buffer)
  local file = identity(vim.api.nvim_buf_get_name(buffer))
  for _, state in pairs(states) do
    for _, uri in ipairs(state.dataFiles) do
      if identity(vim.uri_to_fname(uri)) == file then
        return state
      end
    end
  end
end

---Neovim 0.12 decodes JSON's null as `vim.NIL`, which is true; 0.11 leaves it out.
---@generic T
---@param value T
---@return T?
function M.without_nulls(value)
  if type(value) == "table" then
    for key, field in pairs(value) do
      value[key] = M.without_nulls(field)
    end
  elseif value == vim.NIL then
    return nil
  end
  return value
end

---Attached, a CSV buffer shows its marks, and the server sees its unsaved edits.
---@param buffer integer
local function attach_if_data(buffer)
  local client = M.get()
  if client and vim.api.nvim_buf_is_loaded(buffer) and loader_of(buffer) then
    vim.lsp.buf_attach_client(buffer, client.id)
  end
end

---@param code integer
---@param signal integer
local function on_exit(code, signal)
  states = {}
  require("alp.screen").refresh()
  if code ~= 0 or (signal ~= 0 and signal ~= vim.uv.constants.SIGTERM) then
    notify.warn(
      ("the server crashed. Run :Alp restart. The log is %s"):format(vim.lsp.log.get_filename())
    )
  end
end

---@param buffer? integer
---@return vim.lsp.Client?
function M.get(buffer)
  return vim.lsp.get_clients({ name = "alp", bufnr = buffer })[1]
end

---Gives the running server, or starts one.
---@param options vim.lsp.start.Opts
---@return integer? client_id
local function launch(options)
  local config = vim.deepcopy(vim.lsp.config.alp)
  if not config.cmd then
    local server, problem = paths.server()
    if not server then
      return notify.once(problem)
    end
    config.cmd = { server, "lsp" }
  end
  config.cmd_env = vim.tbl_extend("keep", config.cmd_env or {}, { ALP_LOG = vim.g.alp_log })
  config.on_exit = vim.iter({ vim.schedule_wrap(on_exit), config.on_exit }):flatten():totable()
  return vim.lsp.start(config, options)
end

---Attaches an ALP buffer, starting the server if none runs.
---@param buffer integer
function M.start(buffer)
  if vim.bo[buffer].buftype == "" and vim.api.nvim_buf_get_name(buffer) ~= "" then
    launch({ bufnr = buffer })
  end
end

---Has the server write a first theory for these files, and open it. No ALP file need be open.
---@param files string[]
function M.init(files)
  local function is_ready()
    return M.get() ~= nil
  end
  if not is_ready() and not (launch({ attach = false }) and vim.wait(START_MS, is_ready)) then
    return notify.warn(select(2, paths.server()) or "the server did not start; see :Alp log")
  end
  local tables = vim.tbl_map(vim.uri_from_fname, vim.tbl_map(vim.fs.abspath, files))
  local params = { command = "alp.init", arguments = { { tables = tables } } }
  M.get():request("workspace/executeCommand", params, function(refusal)
    return refusal and notify.warn(refusal.message)
  end)
end

function M.restart()
  local client = M.get()
  if client then
    client:stop(true)
    vim.wait(5000, function()
      return M.get() == nil
    end)
  end
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "alp" then
      M.start(buffer)
    end
  end
end

---Runs `alp.NAME` for a buffer. Without `on_refusal`, the user is shown the reason for one.
---@param buffer integer
---@param name string
---@param arguments? table
---@param on_answer? fun(answer: any, client: vim.lsp.Client)
---@param on_refusal? fun(reason: string)
function M.call(buffer, name, arguments, on_answer, on_refusal)
  on_refusal = on_refusal or notify.warn
  local client = M.get(buffer)
  if not client then
    local _, problem = paths.server()
    return on_refusal(
      problem or "no server is attached here. Open a saved .alp file, or run :Alp restart."
    )
  end
  local argument = vim.tbl_extend("error", { uri = vim.uri_from_bufnr(buffer) }, arguments or {})
  local params = { command = "alp." .. name, arguments = { argument } }
  client:request("workspace/executeCommand", params, function(refusal, answer)
    if refusal then
      on_refusal(refusal.message)
    elseif on_answer then
      on_answer(M.without_nulls(answer), client)
    end
  end, buffer)
end

---@param state alp.State
function M.remember(state)
  states[vim.uri_to_fname(state.uri)] = M.without_nulls(state)
  vim.iter(vim.api.nvim_list_bufs()):each(attach_if_data)
  vim.cmd.redrawstatus({ bang = true })
end

---@param buffer integer
---@return alp.State?
function M.state(buffer)
  return loader_of(buffer) or states[vim.api.nvim_buf_get_name(buffer)]
end

local group = vim.api.nvim_create_augroup("alp.client", {})
vim.api.nvim_create_autocmd("BufReadPost", {
  group = group,
  callback = function(event)
    attach_if_data(event.buf)
  end,
})
vim.api.nvim_create_autocmd("BufWritePost", {
  group = group,
  desc = "A new buffer gets its name, which the server needs, when it is first written",
  callback = function(event)
    if vim.bo[event.buf].filetype == "alp" and not M.get(event.buf) then
      M.start(event.buf)
    end
  end,
})
vim.api.nvim_create_autocmd("BufDelete", {
  group = group,
  callback = function(event)
    states[vim.api.nvim_buf_get_name(event.buf)] = nil
  end,
})

return M
