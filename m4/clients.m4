# EPAPERD_CLIENT_DIR(name of --with-NAME, variable, default below DATADIR, what goes there)
AC_DEFUN([EPAPERD_CLIENT_DIR], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--with-$1=DIR], [install $4 in DIR @<:@DATADIR/$3@:>@])],
    [$2=$withval], [$2=yes])
  AS_CASE([$$2],
    [yes], [$2='${datadir}/$3'],
    [no], [AC_MSG_ERROR([--with-$1 needs a directory])])
  AC_SUBST([$2])
])

# Where the clients' files go.
AC_DEFUN([EPAPERD_CLIENTS], [
  EPAPERD_CLIENT_DIR([bash-completion-dir], [bashcompletiondir], [bash-completion/completions],
    [completion for bash])
  EPAPERD_CLIENT_DIR([zsh-completion-dir], [zshcompletiondir], [zsh/site-functions],
    [completion for zsh])
  EPAPERD_CLIENT_DIR([fish-completion-dir], [fishcompletiondir], [fish/vendor_completions.d],
    [completion for fish])
  EPAPERD_CLIENT_DIR([python-dir], [pythonpackagesdir], [epaperd/python], [the Python packages])
])
