-- `:Alp` and its subcommands.

local conflicts = require("alp.conflicts")
local notify = require("alp.notify")
local paths = require("alp.paths")
local server = require("alp.client")

local M = {}

---@class alp.Subcommand
---@field run fun(words: string[])
---@field choices? fun(lead: string): string[] what its one optional argument may be
---@field any_words? boolean whether it checks its arguments itself

---@param name string
---@param arguments? table
local function call(name, arguments)
  server.call(vim.api.nvim_get_current_buf(), name, arguments)
end

---A subcommand without arguments.
---@param run function
---@param ... any
---@return alp.Subcommand
local function plain(run, ...)
  local arguments = { ... }
  return {
    run = function()
      run(unpack(arguments))
    end,
  }
end

local function build()
  local checkout = paths.checkout()
  if not checkout then
    return notify.warn("this copy of the plugin has no sources to build")
  elseif vim.fn.executable("cargo") == 0 then
    return notify.warn("building the server needs Rust: see https://rustup.rs")
  end
  notify.info("building the server; this takes a few minutes")
  vim.system(
    { "cargo", "build", "--release", "--locked", "--quiet", "--bin=alp", "--target-dir=target" },
    { cwd = checkout, text = true },
    vim.schedule_wrap(function(result)
      if result.code ~= 0 then
        return notify.warn("the build failed:\n" .. result.stderr)
      end
      notify.info("the server is built")
      server.restart()
    end)
  )
end

---@param words string[] files, folders or patterns; the current file if there are none
local function init(words)
  local files = {}
  for _, word in ipairs(#words > 0 and words or { "%" }) do
    local is_file = word ~= "%" and vim.uv.fs_stat(word)
    vim.list_extend(files, is_file and { word } or vim.fn.expand(word, false, true))
  end
  if #files == 0 or files[1] == "" then
    return notify.warn("name the tables, as in :Alp init *.csv")
  end
  server.init(files)
end

---@type table<string, alp.Subcommand>
local subcommands = {
  ["compute"] = plain(call, "compute"),
  ["cancel"] = plain(call, "cancel"),
  ["clear"] = plain(call, "clear"),
  ["query"] = plain(call, "runQuery"),
  ["next"] = plain(conflicts.go, "nextConflict"),
  ["previous"] = plain(conflicts.go, "previousConflict"),
  ["conflicts"] = plain(conflicts.pick_conflict),
  ["quickfix"] = plain(conflicts.to_quickfix),
  ["next-option"] = plain(conflicts.at_cursor, "nextOption"),
  ["previous-option"] = plain(conflicts.at_cursor, "previousOption"),
  ["pick"] = plain(conflicts.pick_option),
  ["preview"] = plain(conflicts.preview, false),
  ["preview-all"] = plain(conflicts.preview, true),
  ["apply"] = { run = conflicts.apply, any_words = true },
  ["apply-all"] = plain(call, "applyAll"),
  ["why"] = plain(conflicts.at_cursor, "show", { kind = "derivation" }),
  ["lens"] = plain(require("alp.lenses").run),
  ["build"] = plain(build),
  ["restart"] = plain(server.restart),
  ["log"] = plain(function()
    vim.cmd.sview(vim.fn.fnameescape(vim.lsp.log.get_filename()))
    vim.cmd("normal! G")
  end),
  ["init"] = {
    run = init,
    any_words = true,
    choices = function(lead)
      return vim.fn.getcompletion(lead, "file")
    end,
  },
  ["prefer"] = {
    run = function(words)
      call("setCriterion", { criterion = words[1] })
    end,
    choices = function()
      local state = server.state(0)
      return state and state.criteria or {}
    end,
  },
  ["show"] = {
    run = function(words)
      conflicts.at_cursor("show", { kind = words[1] or "derivation" })
    end,
    choices = function()
      return { "answers", "denials", "derivation", "meta", "models" }
    end,
  },
}

---@param words string[] the subcommand, which is `compute` if left out, and its arguments
function M.run(words)
  local name = table.remove(words, 1) or "compute"
  local subcommand = subcommands[name]
  if not subcommand then
    return notify.warn(("there is no subcommand %s; see :help :Alp"):format(name))
  end
  if not subcommand.any_words and #words > (subcommand.choices and 1 or 0) then
    return notify.warn(("too many arguments for %s; see :help :Alp-%s"):format(name, name))
  end
  subcommand.run(words)
end

---@param lead string the word being completed
---@param line string the command line up to the cursor
---@return string[]
function M.complete(lead, line)
  local name = line:match("Alp%s+(%S+)%s")
  local subcommand = subcommands[name]
  local choices = not name and vim.tbl_keys(subcommands)
    or subcommand and subcommand.choices and subcommand.choices(lead)
    or {}
  local matches = vim.tbl_filter(function(choice)
    return vim.startswith(choice, lead)
  end, choices)
  table.sort(matches)
  return matches
end

return M
