-- The :Faultline command, and the summary for status lines.

local M = {}

---@class faultline.Subcommand
---@field command string the server's name for it
---@field finish? fun(status: faultline.Status) is given the status once the run is over

---@param status faultline.Status
local function tell(status)
  local lines = vim.list_extend({ "faultline: " .. status.summary }, status.errors)
  vim.notify(table.concat(lines, "\n"))
end

---@param status faultline.Status
local function list(status)
  if #status.diagnoses == 0 then
    return tell(status)
  end
  local items = {}
  for rank, faults in ipairs(status.diagnoses) do
    for _, fault in ipairs(faults) do
      local item = vim.lsp.util.locations_to_items({ fault.location }, "utf-16")[1]
      item.text = ("[%d] %s"):format(rank, fault.message)
      table.insert(items, item)
    end
  end
  vim.fn.setqflist({}, " ", { title = "faultline: " .. status.summary, items = items })
  vim.cmd("botright copen")
end

---@type table<string, faultline.Subcommand>
local subcommands = {
  run = { command = "faultline.run", finish = tell },
  refine = { command = "faultline.refine" },
  next = { command = "faultline.next" },
  previous = { command = "faultline.previous" },
  cancel = { command = "faultline.cancel" },
  diagnoses = { command = "faultline.status", finish = list },
  tests = { command = "faultline.createTests" },
}

---@param typed string
---@return string[]
function M.complete(typed)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, vim.tbl_keys(subcommands))
  table.sort(names)
  return names
end

---@param message string
local function complain(message)
  vim.notify("faultline: " .. message, vim.log.levels.ERROR)
end

---@param name string a subcommand; "run" if empty
function M.command(name)
  name = vim.trim(name)
  local subcommand = subcommands[name == "" and "run" or name]
  if not subcommand then
    return complain(("%q is not one of %s"):format(name, table.concat(M.complete(""), ", ")))
  end
  local client = vim.lsp.get_clients({ name = "faultline", bufnr = 0 })[1]
  if not client then
    return complain("the server is not attached to this buffer; see :checkhealth faultline")
  end
  local params = { command = subcommand.command, arguments = { vim.uri_from_bufnr(0) } }
  client:request("workspace/executeCommand", params, function(problem, status)
    if problem then
      complain(problem.message)
    elseif status and subcommand.finish then
      subcommand.finish(status)
    end
  end, 0)
end

--- Such as "2 of 5 tests fail · diagnosis 1 of 3"; empty for a buffer without tests.
---@param buffer? integer the current one by default
---@return string
function M.summary(buffer)
  local status = require("faultline.status").of(buffer or 0)
  return status and status.summary or ""
end

return M
