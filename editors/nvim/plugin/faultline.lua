-- Defines :Faultline and enables the server. The rest is loaded when it is needed.

if vim.g.loaded_faultline then
  return
end
vim.g.loaded_faultline = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("faultline needs Neovim 0.11 or later", vim.log.levels.WARN)
  return
end

vim.api.nvim_create_user_command("Faultline", function(command)
  require("faultline").command(command.args)
end, {
  nargs = "?",
  desc = "Run, refine or list the diagnoses of this C file",
  complete = function(typed)
    return require("faultline").complete(typed)
  end,
})

if vim.g.faultline_enable ~= false and vim.g.faultline_enable ~= 0 then
  vim.lsp.enable("faultline")
end
