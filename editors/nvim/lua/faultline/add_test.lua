-- "Add a test": the user writes an input, sees what the program prints, corrects that, and saves.

local server = require("faultline.server")

local M = {}

--- Opens a window to edit a text in. `:write` submits the text, with a way to close the window.
---@param name string
---@param advice string
---@param text string
---@param submit fun(text: string, close: fun())
local function ask(name, advice, text, submit)
  vim.cmd("botright 10new")
  local buffer = vim.api.nvim_get_current_buf()
  vim.cmd("setlocal buftype=acwrite bufhidden=wipe nobuflisted noswapfile list")
  vim.api.nvim_buf_set_name(buffer, ("faultline://%d/%s"):format(buffer, name))
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text:gsub("\n$", ""), "\n"))
  -- A buffer cannot show whether its last line ends.
  vim.bo.endofline = text == "" or vim.endswith(text, "\n")
  vim.bo.modified = false
  vim.wo[0][0].winbar = advice .. "%{&endofline ? '' : ' No newline at the end; :set eol adds it.'}"
  local function close()
    if vim.api.nvim_buf_is_valid(buffer) then
      vim.api.nvim_buf_delete(buffer, { force = true })
    end
  end
  vim.api.nvim_create_autocmd("BufWriteCmd", {
    buffer = buffer,
    callback = function()
      local typed = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
      vim.bo[buffer].modified = false
      submit(typed ~= "" and vim.bo[buffer].endofline and typed .. "\n" or typed, close)
    end,
  })
end

---@param program integer the buffer of the C file
---@param stdin string
---@param printed string
local function ask_for_output(program, stdin, printed)
  local advice = "Correct this to what the program should print, then :w to save the test."
  ask("output", advice, printed, function(stdout, close)
    local test = { uri = vim.uri_from_bufnr(program), stdin = stdin, stdout = stdout }
    server.request(program, "faultline/saveTest", test, function(sidecar)
      close()
      vim.cmd.checktime()
      vim.notify("faultline: the test is saved in " .. vim.fs.basename(vim.uri_to_fname(sidecar)))
    end)
  end)
end

---@param program integer the buffer of the C file
function M.start(program)
  ask("input", "Type what the program reads, then :w to run it.", "", function(stdin, close)
    -- Scheduled, since a write inside an autocommand would not reach the server.
    vim.schedule(function()
      vim.api.nvim_buf_call(program, function()
        vim.cmd("silent update")
      end)
      local params = { uri = vim.uri_from_bufnr(program), stdin = stdin }
      server.request(program, "faultline/tryInput", params, function(run)
        close()
        ask_for_output(program, stdin, run.stdout)
        if run.problem then
          vim.notify("faultline: " .. run.problem, vim.log.levels.WARN)
        end
      end)
    end)
  end)
end

return M
