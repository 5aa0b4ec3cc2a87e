-- `:checkhealth alp`.

local M = {}

local health = vim.health

local function check_server()
  health.start("Server")
  local path, problem = require("alp.paths").server()
  if not path then
    return health.error(problem)
  end
  local result = vim.system({ path, "--version" }, { text = true }):wait(10000)
  if result.code ~= 0 or not result.stdout:match("^alp %d") then
    return health.error(path .. " is not a working alp", "Set vim.g.alp_server to one that is.")
  end
  health.ok(("%s at %s"):format(vim.trim(result.stdout), path))
  health.info(
    ("%d running; the log is %s"):format(
      #vim.lsp.get_clients({ name = "alp" }),
      vim.lsp.log.get_filename()
    )
  )
end

local function check_highlighting()
  health.start("Tree-sitter")
  local finished, problem = false, nil
  require("alp.parser").ensure(function(reason)
    finished, problem = true, reason
  end)
  vim.wait(60000, function()
    return finished
  end)
  if problem or not finished then
    return health.error(problem or "the parser is still being built")
  end
  health.ok("the parser loads")

  for _, name in ipairs({ "highlights", "indents", "folds", "locals", "textobjects" }) do
    local parsed, query = pcall(vim.treesitter.query.get, "alp", name)
    if not parsed then
      health.error(
        ("the %s query does not fit the parser: %s"):format(name, query),
        "Remove any old parser/alp.so from 'runtimepath'."
      )
    elseif not query then
      health.error(
        ("the %s query is missing"):format(name),
        "Check the repository out with symbolic links enabled."
      )
    else
      health.ok(("the %s query loads"):format(name))
    end
  end
end

function M.check()
  check_server()
  check_highlighting()
end

return M
