# The globals that selene should expect in Neovim.
base: lua51
globals:
  vim:
    any: true
