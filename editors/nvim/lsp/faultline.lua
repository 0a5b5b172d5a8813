-- How Neovim starts the server. Override any part with vim.lsp.config("faultline", { ... }).

local build_files =
  { "compile_commands.json", "CMakeLists.txt", "Makefile", "makefile", "project.yml" }

---@type vim.lsp.Config
return {
  cmd = { "faultline", "lsp" },
  -- Neovim takes a header for C++. root_dir() turns away the other files of these types.
  filetypes = { "c", "cpp", "toml" },
  root_dir = function(buffer, attach)
    local name = vim.api.nvim_buf_get_name(buffer)
    if name:match("%.[ch]$") or name:match("%.tests%.toml$") then
      attach(vim.fs.root(buffer, ".git") or vim.fs.root(buffer, build_files))
    end
  end,
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = {
      faultlineStatus = true,
      faultlineSummary = true,
      faultlineHoverLinks = "none",
      faultlineCommands = { "faultline.addTest", "faultline.previewFix" },
    },
  },
  -- Also given at start-up, so that the very first run obeys them.
  before_init = function(params, config)
    params.initializationOptions = config.settings and config.settings.faultline
  end,
  on_init = function(client)
    require("faultline.hints").quieten(client.id)
    require("faultline.lenses").take_over(client.id)
    require("faultline.events").listen()
  end,
  commands = {
    ["faultline.addTest"] = function(_, context)
      require("faultline.add_test").start(context.bufnr)
    end,
    ["faultline.previewFix"] = function(command)
      require("faultline.preview").open(command.arguments[1])
    end,
  },
  handlers = {
    ["workspace/codeLens/refresh"] = function(_, _, context)
      require("faultline.lenses").refresh(context.client_id)
      return vim.NIL
    end,
    ["faultline/status"] = function(_, status)
      require("faultline.status").receive_status(status)
    end,
    ["faultline/summary"] = function(_, summary)
      require("faultline.status").receive_summary(summary)
    end,
  },
}
