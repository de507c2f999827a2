# EPAPERD_COMPLETION_DIR(shell, default directory below DATADIR)
AC_DEFUN([EPAPERD_COMPLETION_DIR], [
  AC_ARG_WITH([$1-completion-dir],
    [AS_HELP_STRING([--with-$1-completion-dir=DIR],
      [where epctl's completion for $1 goes @<:@DATADIR/$2@:>@])])
  AS_CASE([$with_$1_completion_dir],
    [/*|\$*], [$1completiondir=$with_$1_completion_dir],
    [""|yes], [$1completiondir='${datadir}/$2'],
    [AC_MSG_ERROR([--with-$1-completion-dir needs an absolute path])])
  AC_SUBST([$1completiondir])
])

# What the clients need.
AC_DEFUN([EPAPERD_CLIENTS], [
  EPAPERD_COMPLETION_DIR([bash], [bash-completion/completions])
  EPAPERD_COMPLETION_DIR([zsh], [zsh/site-functions])
  EPAPERD_COMPLETION_DIR([fish], [fish/vendor_completions.d])
])
