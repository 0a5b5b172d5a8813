-- What the steps of editor.lua share.

local M = {}

local messages = {}
vim.notify = function(message)
  table.insert(messages, message)
end

function M.wait_for(what, condition)
  if not vim.wait(120000, condition, 10) then
    local seen = { diagnostics = vim.diagnostic.get(0), messages = messages, state = M.state }
    error(("gave up waiting for %s\n%s"):format(what, vim.inspect(seen)), 2)
  end
end

function M.step(name, body)
  body()
  io.stdout:write("ok ", name, "\n")
end

function M.assert_holds(text, piece)
  assert(text:find(piece, 1, true), ("%q is not in:\n%s"):format(piece, text))
end

function M.text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
end

function M.squiggles()
  local warnings = M.warnings(0)
  table.sort(warnings, function(a, b)
    return a.lnum < b.lnum
  end)
  return vim.tbl_map(function(it)
    return vim.api.nvim_buf_get_text(0, it.lnum, it.col, it.end_lnum, it.end_col, {})[1]
  end, warnings)
end

function M.wait_for_squiggles(expected)
  M.wait_for("squiggles " .. vim.inspect(expected), function()
    return vim.deep_equal(M.squiggles(), expected)
  end)
end

--- Waits until the screen shows a lens with these words.
function M.wait_for_lens(words)
  M.wait_for("the lens " .. words, function()
    for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
      for _, chunk in ipairs(mark[4].virt_text or {}) do
        if chunk[2] == "LspCodeLens" and chunk[1]:find(words, 1, true) then
          return true
        end
      end
    end
    return false
  end)
end

function M.wait_for_message(words)
  M.wait_for("the message " .. words, function()
    return table.concat(messages):find(words, 1, true) ~= nil
  end)
  messages = {}
end

function M.choose(words)
  vim.ui.select = function(items, options, pick)
    local labels = vim.tbl_map(options.format_item, items)
    for index, label in ipairs(labels) do
      if label:find(words, 1, true) then
        return pick(items[index], index)
      end
    end
    error(("%q is not in %s"):format(words, vim.inspect(labels)))
  end
  -- Neovim 0.11 asks a server's questions in this way.
  vim.fn.inputlist = function(lines)
    for index = 2, #lines do
      if lines[index]:find(words, 1, true) then
        return index - 1
      end
    end
  end
end

function M.go_to(piece)
  assert(vim.fn.search("\\V" .. piece, "w") > 0, piece)
end

vim.api.nvim_create_autocmd("User", {
  pattern = "FaultlineStatus",
  callback = function(event)
    if vim.list_contains(event.data.parts, vim.uri_from_bufnr(0)) then
      M.state = event.data.state
    end
  end,
})

function M.wait_for_state(expected)
  M.wait_for("the state " .. expected, function()
    return M.state == expected
  end)
end

function M.warnings(buffer)
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.source == "faultline"
  end, vim.diagnostic.get(buffer, { severity = vim.diagnostic.severity.WARN }))
end

function M.wait_for_buffer(pattern)
  M.wait_for("the buffer " .. pattern, function()
    return vim.api.nvim_buf_get_name(0):find(pattern)
  end)
end

function M.wait_for_quickfix()
  M.wait_for("the quickfix window", function()
    return vim.bo.buftype == "quickfix"
  end)
  return vim.fn.getqflist()
end

--- Opens the hover at the cursor, enters it, and gives its text.
function M.enter_hover()
  vim.cmd.normal("K")
  M.wait_for("the hover", function()
    return vim.b.lsp_floating_preview and vim.api.nvim_win_is_valid(vim.b.lsp_floating_preview)
  end)
  vim.api.nvim_set_current_win(vim.b.lsp_floating_preview)
  return M.text_of(0)
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), "x", false)
end

--- Closes everything, and opens a file.
function M.start_over(file)
  vim.cmd("silent only | silent %bwipeout!")
  M.state = nil
  vim.cmd.edit(file)
end

return M
