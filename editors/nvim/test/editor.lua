-- One session in a real Neovim, on a copy of test-workspace/. A Lua error ends it with status 1.

local messages = {}
vim.notify = function(message)
  table.insert(messages, message)
end

local function wait_for(what, condition)
  if not vim.wait(60000, condition, 10) then
    local seen = { diagnostics = vim.diagnostic.get(0), messages = messages }
    error(("gave up waiting for %s\n%s"):format(what, vim.inspect(seen)), 2)
  end
end

local function step(name, body)
  body()
  io.stdout:write("ok ", name, "\n")
end

local function assert_holds(text, piece)
  assert(text:find(piece, 1, true), ("%q is not in:\n%s"):format(piece, text))
end

local function text_of(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
end

local function squiggles()
  local warnings = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN })
  table.sort(warnings, function(a, b)
    return a.lnum < b.lnum
  end)
  return vim.tbl_map(function(it)
    return vim.api.nvim_buf_get_text(0, it.lnum, it.col, it.end_lnum, it.end_col, {})[1]
  end, warnings)
end

local function wait_for_squiggles(expected)
  wait_for("squiggles " .. vim.inspect(expected), function()
    return vim.deep_equal(squiggles(), expected)
  end)
end

--- Waits until the screen shows a lens with these words.
local function wait_for_lens(words)
  wait_for("the lens " .. words, function()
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

local function wait_for_message(words)
  wait_for("the message " .. words, function()
    return table.concat(messages):find(words, 1, true) ~= nil
  end)
  messages = {}
end

local function choose(words)
  vim.ui.select = function(items, options, pick)
    pick(assert(vim.iter(items):find(function(item)
      return options.format_item(item):find(words, 1, true)
    end)))
  end
end

local function go_to(piece)
  assert(vim.fn.search("\\V" .. piece, "w") > 0, piece)
end

local state
vim.api.nvim_create_autocmd("User", {
  pattern = "FaultlineStatus",
  callback = function(event)
    if vim.list_contains(event.data.parts, vim.uri_from_bufnr(0)) then
      state = event.data.state
    end
  end,
})

local function wait_for_state(expected)
  wait_for("the state " .. expected, function()
    return state == expected
  end)
end

local conditions = {
  "first < second && first >= third",
  "second > first && second < third",
  "third < first && third > second",
}

step("opening a file shows its faults", function()
  vim.cmd.edit("01-max-of-three.c")
  wait_for_state("fail")
  wait_for_squiggles(conditions)
  wait_for_lens("tests fail · diagnosis 1 of")
  assert_holds(require("faultline").summary(), "diagnosis 1 of")
end)

step("only the faults are underlined, and the hints are not", function()
  assert(#vim.diagnostic.get(0, { severity = vim.diagnostic.severity.HINT }) > 0)
  local groups = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
    groups[mark[4].hl_group or ""] = true
  end
  assert(groups.DiagnosticUnderlineWarn and not groups.DiagnosticUnderlineHint)
end)

step("a hover gives the reason and the alternatives", function()
  go_to("first < second")
  vim.cmd.normal("K")
  wait_for("the hover", function()
    return vim.b.lsp_floating_preview ~= nil
  end)
  local window = vim.b.lsp_floating_preview
  local hover = text_of(vim.api.nvim_win_get_buf(window))
  assert_holds(hover, '"first is largest" needs')
  assert_holds(hover, "line 11: `second > first && second < third`")
  assert_holds(hover, "Other diagnoses")
  vim.api.nvim_win_close(window, true)
end)

step("a lens and :Faultline step through the diagnoses", function()
  vim.cmd("1")
  choose("Next diagnosis")
  vim.lsp.codelens.run()
  wait_for_lens("diagnosis 2 of")
  assert(not vim.deep_equal(squiggles(), conditions))
  vim.cmd("Faultline next")
  wait_for_lens("diagnosis 3 of")
  vim.cmd("Faultline previous")
  vim.cmd("Faultline previous")
  wait_for_lens("diagnosis 1 of")
  wait_for_squiggles(conditions)
end)

step("the diagnoses go into the quickfix list", function()
  vim.cmd("Faultline diagnoses")
  wait_for("the quickfix window", function()
    return vim.bo.buftype == "quickfix"
  end)
  local items = vim.fn.getqflist()
  local lines = { items[1].lnum, items[2].lnum, items[3].lnum }
  table.sort(lines)
  assert(vim.deep_equal(lines, { 9, 11, 13 }), vim.inspect(items))
  assert_holds(items[4].text, "[2] ")
  vim.cmd.cclose()
end)

step("the code action refines the fault", function()
  go_to("first < second")
  choose("Refine this fault")
  vim.lsp.buf.code_action()
  wait_for("a narrower squiggle", function()
    return squiggles()[1] == "first < second"
  end)
end)

step("saving the mended file clears the squiggles", function()
  vim.cmd("9s/first < second/first >= second/")
  vim.cmd("11s/second < third/second >= third/")
  vim.cmd("13s/third < first/third > first/")
  vim.cmd("silent write")
  wait_for_lens("all 3 tests pass")
  assert(#vim.diagnostic.get(0) == 0)
  vim.cmd("Faultline")
  wait_for_message("faultline: all 3 tests pass")
end)

step("the sidecar opens with a verdict on each test, and is watched", function()
  vim.cmd("Faultline tests")
  wait_for("the sidecar", function()
    return vim.bo.filetype == "toml"
  end)
  wait_for_lens("✓ passes")
  vim.cmd.bdelete()
  local added = { "[[test]]", 'stdin = "1 2 3"', 'stdout = "4"' }
  vim.fn.writefile(added, "01-max-of-three.tests.toml", "a")
  wait_for_lens("1 of 4 tests fails")
end)

step("a suggestion makes the tests pass", function()
  vim.cmd("silent %bwipeout")
  state = nil
  vim.cmd.edit("02-off-by-one.c")
  wait_for("the diagnosis", function()
    return state == "fail" and #squiggles() > 0
  end)
  local fault = vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN })[1]
  vim.api.nvim_win_set_cursor(0, { fault.lnum + 1, fault.col })
  choose("a suggestion that passes these tests")
  vim.lsp.buf.code_action()
  wait_for("the edit", function()
    return vim.bo.modified
  end)
  vim.cmd("silent write")
  wait_for_state("pass")
end)

step("tests in .in and .out files are found", function()
  vim.cmd.edit(vim.fn.glob("14-in-out-pairs/*.c"))
  wait_for("squiggles", function()
    return #squiggles() > 0
  end)
end)

step("a sidecar that was opened before its program follows it", function()
  vim.cmd.edit("05-wrong-constant.tests.toml")
  local sidecar = vim.api.nvim_get_current_buf()
  wait_for_lens("✗ fails")
  vim.cmd.edit("05-wrong-constant.c")
  wait_for_lens("diagnosis 1 of")
  vim.cmd("Faultline next")
  wait_for("the sidecar's summary", function()
    return require("faultline").summary(sidecar):find("diagnosis 2 of")
  end)
end)

step("a run can be cancelled", function()
  vim.fn.writefile(
    { "int main(void) { for (unsigned long i = 0; i != 7; i = 5 * i + 1); }" },
    "slow.c"
  )
  vim.fn.writefile({ "steps = 1000000000000", "[[test]]", "exit = 0" }, "slow.tests.toml")
  vim.cmd.edit("slow.c")
  wait_for_lens("Cancel")
  vim.cmd("Faultline cancel")
  wait_for_lens("cancelled")
end)

step("other files and wrong commands are turned away", function()
  vim.cmd.edit("Cargo.toml")
  vim.cmd("Faultline run")
  wait_for_message("not attached")
  vim.cmd("Faultline dance")
  wait_for_message("is not one of")
  assert(vim.deep_equal(vim.fn.getcompletion("Faultline r", "cmdline"), { "refine", "run" }))
end)

step("the health check and the help page work", function()
  vim.cmd("silent checkhealth faultline")
  assert_holds(text_of(0), "OK faultline 0.")
  assert(not text_of(0):find("ERROR"), text_of(0))
  vim.cmd.helptags(vim.fs.dirname(vim.api.nvim_get_runtime_file("doc/faultline.txt", false)[1]))
  vim.cmd.help(":Faultline")
  assert_holds(vim.api.nvim_buf_get_name(0), "faultline.txt")
end)
