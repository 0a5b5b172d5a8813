-- Requests to the server, and the types of its answers. docs/protocol.md describes them.

local M = {}

---@class faultline.Place
---@field location lsp.Location
---@field message string

---@class faultline.Test
---@field name string
---@field verdict "pass"|"fail"|"skip"
---@field reason string
---@field location lsp.Location|vim.NIL|nil
---@field comparison? { input: string, expected?: string, actual: string }
---@field fault? { location: lsp.Location, message: string, certain: boolean }
---@field stop? lsp.Location
---@field cases? faultline.Test[]

---@class faultline.Status
---@field uri string of the C file
---@field state "running"|"cancelled"|"untested"|"pass"|"fail"|"error"
---@field summary string
---@field tests faultline.Test[]
---@field candidates { index: integer, proved: boolean, places: faultline.Place[] }[] best first
---@field errors string[]

---@param message string
function M.complain(message)
  vim.notify("faultline: " .. message, vim.log.levels.ERROR)
end

--- Tells the user if the request fails.
---@param buffer integer
---@param method string
---@param params table
---@param finish? fun(answer: any) is not called for a null answer
function M.request(buffer, method, params, finish)
  local client = vim.lsp.get_clients({ name = "faultline", bufnr = buffer })[1]
  if not client then
    return M.complain("the server is not attached to this buffer; see :checkhealth faultline")
  end
  client:request(method, params, function(problem, answer)
    if problem then
      M.complain(problem.message)
    elseif finish and answer ~= nil and answer ~= vim.NIL then
      finish(answer)
    end
  end, buffer)
end

--- Runs one of the server's commands on a buffer's program.
---@param buffer integer
---@param name string without "faultline."
---@param finish? fun(status: faultline.Status) is given the status once the run is over
function M.execute(buffer, name, finish)
  local params = { command = "faultline." .. name, arguments = { vim.uri_from_bufnr(buffer) } }
  M.request(buffer, "workspace/executeCommand", params, finish)
end

--- Selects a diagnosis or suspect, and goes to it.
---@param buffer integer
---@param rank integer as the hover and the quickfix list number them
function M.show(buffer, rank)
  M.execute(buffer, "status", function(status)
    local candidate = status.candidates[rank]
    if not candidate then
      return M.complain(("there is no diagnosis %d: %s"):format(rank, status.summary))
    end
    local params = { command = "faultline.show", arguments = { status.uri, candidate.index } }
    M.request(buffer, "workspace/executeCommand", params)
  end)
end

return M
