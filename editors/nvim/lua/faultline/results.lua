-- Shows a run's results: as a message, in the quickfix list, or as a diff of the outputs.

local M = {}

---@param status faultline.Status
function M.tell(status)
  local lines = vim.list_extend({ "faultline: " .. status.summary }, status.errors)
  vim.notify(table.concat(lines, "\n"))
end

---@param location lsp.Location|vim.NIL|nil
---@param text string
---@return vim.quickfix.entry
local function entry(location, text)
  local items = type(location) == "table"
    and vim.lsp.util.locations_to_items({ location }, "utf-16")
  return vim.tbl_extend("force", items and items[1] or {}, { text = text })
end

---@param status faultline.Status
---@param items vim.quickfix.entry[]
local function open_list(status, items)
  if #items == 0 then
    return M.tell(status)
  end
  vim.fn.setqflist({}, " ", { title = "faultline: " .. status.summary, items = items })
  vim.cmd("botright copen")
end

---@param status faultline.Status
function M.list_diagnoses(status)
  local items = {}
  for rank, candidate in ipairs(status.candidates) do
    for _, place in ipairs(candidate.places) do
      table.insert(items, entry(place.location, ("[%d] %s"):format(rank, place.message)))
    end
  end
  open_list(status, items)
end

--- A C suite is represented by its failing cases.
---@param tests faultline.Test[]
---@return faultline.Test[]
local function failing(tests)
  local found = {}
  for _, test in ipairs(tests) do
    local cases = failing(test.cases or {})
    vim.list_extend(found, #cases == 0 and test.verdict == "fail" and { test } or cases)
  end
  return found
end

--- Each entry leads to the likeliest fault, or else to where the test stopped or is written.
---@param status faultline.Status
function M.list_failures(status)
  local items = vim.tbl_map(function(test)
    local doubt = test.fault and not test.fault.certain and "perhaps because of this: " or ""
    local location = test.fault and test.fault.location or test.stop or test.location
    return entry(location, ('%s"%s" fails: %s'):format(doubt, test.name, test.reason))
  end, failing(status.tests))
  open_list(status, items)
end

---@param split string the command that makes its window
---@param title string
---@param text string
local function open_pane(split, title, text)
  vim.cmd(split)
  vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(text:gsub("\n$", ""), "\n"))
  vim.cmd("setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nomodifiable number")
  vim.wo[0][0].winbar = title:gsub("%%", "%%%%")
  vim.keymap.set("n", "q", "<Cmd>tabclose<CR>", { buffer = true })
end

---@param test faultline.Test
local function open_diff(test)
  local comparison = assert(test.comparison)
  open_pane("tabnew", "Actual", comparison.actual)
  if comparison.expected then
    vim.cmd("diffthis | setlocal nofoldenable")
    open_pane("leftabove vnew", "Expected", comparison.expected)
    vim.cmd("diffthis | setlocal nofoldenable")
  end
  if comparison.input ~= "" then
    open_pane("topleft new", ('Input of "%s"'):format(test.name), comparison.input)
    vim.cmd.resize(math.min(vim.api.nvim_buf_line_count(0) + 1, 10))
    vim.cmd.wincmd("p")
  end
end

--- Opens a tab with the input, expected and actual output of a failing test.
---@param status faultline.Status
function M.compare(status)
  local tests = vim.tbl_filter(function(test)
    return test.comparison ~= nil
  end, failing(status.tests))
  if #tests == 0 then
    return vim.notify("faultline: there is no output to compare: " .. status.summary)
  elseif #tests == 1 then
    return open_diff(tests[1])
  end
  local function label(test)
    return ("%s: %s"):format(test.name, test.reason)
  end
  vim.ui.select(tests, { prompt = "Failing tests:", format_item = label }, function(test)
    return test and open_diff(test)
  end)
end

return M
