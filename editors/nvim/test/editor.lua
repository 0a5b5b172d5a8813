-- One session in a real Neovim, on a copy of test-workspace/. A Lua error ends it with status 1.
-- With CLANGD set, that server runs on the same buffers.

local t = dofile(vim.fs.joinpath(vim.fs.dirname(arg[0]), "helpers.lua"))

-- No result may depend on the speed of the machine.
vim.lsp.config("faultline", { settings = { faultline = { timeout = 600 } } })

if vim.env.CLANGD then
  vim.lsp.config("clangd", { cmd = { vim.env.CLANGD, "--log=error" }, filetypes = { "c" } })
  vim.lsp.enable("clangd")
end

local deprecated = {}
vim.deprecate = function(name)
  table.insert(deprecated, name)
end

local conditions = {
  "first < second && first >= third",
  "second > first && second < third",
  "third < first && third > second",
}

t.step("opening a file shows its faults", function()
  vim.cmd.edit("01-max-of-three.c")
  t.wait_for_state("fail")
  t.wait_for_squiggles(conditions)
  t.wait_for_lens("tests fail · diagnosis 1 of")
  t.assert_holds(require("faultline").summary(), "diagnosis 1 of")
  t.wait_for("every server", function()
    return #vim.lsp.get_clients({ bufnr = 0 }) == (vim.env.CLANGD and 2 or 1)
  end)
end)

t.step("only the faults are underlined, and the hints are not", function()
  assert(#vim.diagnostic.get(0, { severity = vim.diagnostic.severity.HINT }) > 0)
  local groups = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
    groups[mark[4].hl_group or ""] = true
  end
  assert(groups.DiagnosticUnderlineWarn and not groups.DiagnosticUnderlineHint)
end)

t.step("a hover gives the reason, and Enter there goes to an alternative", function()
  t.go_to("first < second")
  local hover = t.enter_hover()
  t.assert_holds(hover, '"first is largest" needs')
  t.assert_holds(hover, "line 11: `second > first && second < third`")
  t.go_to("- (2) ")
  t.press("<CR>")
  t.wait_for_lens(" 2 of")
  vim.cmd("Faultline 1")
  t.wait_for_lens("diagnosis 1 of")
  t.wait_for("the cursor on a fault", function()
    return vim.api.nvim_get_current_line():find("if (", 1, true)
  end)
end)

t.step("a lens and :Faultline step through the diagnoses", function()
  vim.cmd("Faultline")
  t.wait_for_message("diagnosis 1 of")
  vim.cmd("1")
  t.choose("Next diagnosis")
  vim.lsp.codelens.run()
  t.wait_for_lens(" 2 of")
  t.wait_for("other squiggles", function()
    return not vim.deep_equal(t.squiggles(), conditions)
  end)
  vim.cmd("Faultline next")
  t.wait_for("another diagnosis", function()
    return not require("faultline").summary():find(" 2 of %d+$")
  end)
  vim.cmd("Faultline previous")
  vim.cmd("Faultline previous")
  t.wait_for_lens("diagnosis 1 of")
  t.wait_for_squiggles(conditions)
end)

t.step("the diagnoses go into the quickfix list", function()
  vim.cmd("Faultline diagnoses")
  local items = t.wait_for_quickfix()
  local lines = { items[1].lnum, items[2].lnum, items[3].lnum }
  table.sort(lines)
  assert(vim.deep_equal(lines, { 9, 11, 13 }), vim.inspect(items))
  t.assert_holds(items[4].text, "[2] ")
  vim.cmd.cclose()
end)

t.step("a suggestion with several edits has a preview", function()
  t.go_to("first < second")
  t.choose("Preview the ")
  vim.lsp.buf.code_action()
  t.wait_for("the preview", function()
    return vim.bo.filetype == "diff"
  end)
  t.assert_holds(t.text_of(0), "-    if (" .. conditions[1])
  t.press("<CR>")
  assert(vim.bo.modified and not t.text_of(0):find(conditions[1], 1, true))
  t.wait_for_lens("edited since the run")
  vim.cmd("silent undo")
  t.wait_for_squiggles(conditions)
end)

t.step("the code action refines the fault", function()
  t.go_to("first < second")
  t.choose("Refine this fault")
  vim.lsp.buf.code_action()
  t.wait_for("a narrower squiggle", function()
    return t.squiggles()[1] == "first < second"
  end)
end)

t.step("saving the mended file clears the squiggles", function()
  vim.cmd("9s/first < second/first >= second/")
  vim.cmd("11s/second < third/second >= third/")
  vim.cmd("13s/third < first/third > first/")
  vim.cmd("silent write")
  t.wait_for_lens("all 3 tests pass")
  assert(#t.warnings(0) == 0)
  vim.cmd("Faultline")
  t.wait_for_message("faultline: all 3 tests pass")
end)

t.step("the sidecar opens with a verdict on each test, and is watched", function()
  vim.cmd("Faultline tests")
  t.wait_for("the sidecar", function()
    return vim.bo.filetype == "toml"
  end)
  t.wait_for_lens("✓ passes")
  vim.cmd.bdelete()
  local added = { "[[test]]", 'stdin = "1 2 3"', 'stdout = "4"' }
  vim.fn.writefile(added, "01-max-of-three.tests.toml", "a")
  t.wait_for_lens("1 of 4 tests fails")
end)

t.step("a suggestion makes the tests pass", function()
  vim.cmd("silent %bwipeout")
  t.state = nil
  vim.cmd.edit("02-off-by-one.c")
  t.wait_for("the diagnosis", function()
    return t.state == "fail" and #t.squiggles() > 0
  end)
  local fault = t.warnings(0)[1]
  vim.api.nvim_win_set_cursor(0, { fault.lnum + 1, fault.col })
  t.choose("a suggestion that passes these tests")
  vim.lsp.buf.code_action()
  t.wait_for("the edit", function()
    return vim.bo.modified
  end)
  vim.cmd("silent write")
  t.wait_for_state("pass")
end)

local pairs_program = "14-in-out-pairs/longest-run.c"

t.step("unsaved text is not taken for the file when the server starts again", function()
  t.start_over(pairs_program)
  t.wait_for_state("fail")
  vim.cmd("%s/run = 0/run = 1/")
  local client = vim.lsp.get_clients({ name = "faultline", bufnr = 0 })[1]
  client:stop()
  t.wait_for("the server's end", function()
    return #vim.lsp.get_clients({ name = "faultline", bufnr = 0 }) == 0
  end)
  vim.lsp.start(client.config, {
    reuse_client = function()
      return false
    end,
  })
  t.wait_for_lens("edited since the run")
  t.state = nil
  vim.cmd("silent edit!")
  t.wait_for_state("fail")
  vim.cmd("Faultline")
  t.wait_for_message("tests fail")
end)

t.step("a failing test leads to the fault, and shows its whole output", function()
  vim.cmd("Faultline failures")
  local first = t.wait_for_quickfix()[1]
  assert(vim.fn.bufname(first.bufnr):find("longest%-run%.c$"), vim.inspect(first))
  t.assert_holds(first.text, "fails: ")
  vim.cmd.cclose()
  t.choose("2")
  vim.cmd("Faultline diff")
  t.wait_for("the diff", function()
    return vim.wo.diff
  end)
  local panes = vim.tbl_map(t.text_of, vim.fn.tabpagebuflist())
  assert(vim.deep_equal(panes, { "5↵\n1·4·4·4·2↵", "3↵", "2↵" }), vim.inspect(panes))
  t.press("q")
end)

t.step("a new sidecar keeps the tests that exist", function()
  vim.cmd("Faultline tests")
  t.wait_for_buffer("longest%-run%.tests%.toml$")
  vim.cmd("Faultline")
  t.wait_for_message("of 4 tests fail")
end)

t.step("a starter says that it checks nothing", function()
  vim.fn.mkdir("new")
  vim.fn.writefile({ "int main(void) { return 0; }" }, "new/empty.c")
  t.start_over("new/empty.c")
  t.wait_for_lens("Add a test")
  vim.cmd("Faultline tests")
  t.wait_for_lens("○ checks nothing")
end)

t.step("a test is added by correcting what the program prints", function()
  vim.fn.writefile(vim.fn.readfile(pairs_program), "new/run.c")
  t.start_over("new/run.c")
  t.wait_for_lens("Add a test")
  t.choose("Add a test")
  vim.lsp.codelens.run()
  t.wait_for_buffer("/input$")
  t.press("i3<CR>1 2 2<Esc>")
  vim.cmd.write()
  t.wait_for_buffer("/output$")
  assert(t.text_of(0) == "1", t.text_of(0))
  t.press("r2")
  vim.cmd.write()
  t.wait_for_message("saved in run.tests.toml")
  t.wait_for_lens("the test fails")
end)

t.step("a renamed file takes its sidecar along, and a deleted one does not pass", function()
  t.choose("Rename")
  vim.lsp.util.rename(vim.fs.abspath("new/run.c"), vim.fs.abspath("new/streak.c"))
  t.wait_for("the renamed sidecar", function()
    return vim.uv.fs_stat("new/streak.tests.toml")
  end)
  t.state = nil
  vim.cmd("Faultline")
  t.wait_for_message("the test fails")
  vim.fn.delete("new/streak.c")
  t.wait_for_lens("the tests cannot run")
end)

t.step(
  "a header that is open alone leads to the fault, whose warning goes with the buffers",
  function()
    t.start_over("16-warehouse/stock.h")
    t.wait_for_state("fail")
    vim.cmd("Faultline show")
    t.wait_for_buffer("%.c$")
    t.wait_for("a warning", function()
      return #t.warnings(0) > 0
    end)
    vim.cmd("silent %bdelete")
    t.wait_for("no warnings", function()
      return #t.warnings(nil) == 0
    end)
  end
)

t.step("a library's source shows its failing cases, and each case has a lens", function()
  t.start_over("17-scheduler/src/slot.c")
  t.wait_for_lens("2 of 7 tests fail · diagnosis 1 of")
  assert(#t.warnings(0) == 1 and t.warnings(0)[1].lnum == 24, vim.inspect(t.warnings(0)))
  vim.cmd("Faultline failures")
  local items = t.wait_for_quickfix()
  assert(#items == 2 and items[2].lnum == 25, vim.inspect(items))
  t.assert_holds(items[2].text, '"test_one_may_start_as_another_ends" fails')
  t.start_over("17-scheduler/tests/test_slot.c")
  t.wait_for_lens("✓ passes")
  t.wait_for_lens("✗ fails")
  t.go_to("void test_one_may_start")
  vim.lsp.codelens.run()
  t.wait_for_buffer("src/slot%.c$")
end)

t.step("a sidecar that was opened before its program follows it", function()
  vim.cmd.edit("05-wrong-constant.tests.toml")
  local sidecar = vim.api.nvim_get_current_buf()
  t.wait_for_lens("✗ fails")
  vim.cmd.edit("05-wrong-constant.c")
  t.wait_for_lens("diagnosis 1 of")
  vim.cmd("Faultline")
  t.wait_for_message("diagnosis 1 of")
  vim.cmd("Faultline next")
  t.wait_for("the sidecar's summary", function()
    return require("faultline").summary(sidecar):find(" 2 of %d+$") and vim.fn.line(".") > 1
  end)
end)

t.step("a run can be cancelled", function()
  vim.fn.writefile(
    { "int main(void) { for (unsigned long i = 0; i != 7; i = 5 * i + 1); }" },
    "slow.c"
  )
  vim.fn.writefile({ "steps = 1000000000000", "[[test]]", "exit = 0" }, "slow.tests.toml")
  vim.cmd.edit("slow.c")
  t.wait_for_lens("Cancel")
  vim.cmd("Faultline cancel")
  t.wait_for_lens("cancelled")
end)

t.step("other files and wrong commands are turned away", function()
  vim.cmd.edit("Cargo.toml")
  vim.cmd("Faultline run")
  t.wait_for_message("not attached")
  vim.cmd("Faultline dance")
  t.wait_for_message("is not one of")
  assert(vim.deep_equal(vim.fn.getcompletion("Faultline r", "cmdline"), { "refine", "run" }))
end)

t.step("the health check and the help page work", function()
  vim.cmd("silent checkhealth faultline")
  t.assert_holds(t.text_of(0), "OK faultline 0.")
  assert(not t.text_of(0):find("ERROR"), t.text_of(0))
  vim.cmd.helptags(vim.fs.dirname(vim.api.nvim_get_runtime_file("doc/faultline.txt", false)[1]))
  vim.cmd.help(":Faultline")
  t.assert_holds(vim.api.nvim_buf_get_name(0), "faultline.txt")
end)

t.step("nothing deprecated was used", function()
  assert(#deprecated == 0, vim.inspect(deprecated))
end)
