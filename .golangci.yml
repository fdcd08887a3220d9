version: "2"
run:
  tests: true
  allow-parallel-runners: true
linters:
  default: standard
  enable: [copyloopvar, errorlint, misspell, nolintlint, revive, unconvert, usestdlibvars, wastedassign]
  settings:
    errcheck:
      # Messages go to a terminal or a buffer; writers of results remember their own first error.
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        # These return a mistake that is already on its list, so that a hint can follow.
        - (*example.com/redd/internal/diag.List).Addf
        - (*example.com/redd/internal/diag.Error).Hintf
        - (*example.com/redd/internal/diag.Error).Suggest
        - (*example.com/redd/internal/model.checker).refuse
        - (*example.com/redd/internal/model.checker).refuseUnknown
        - example.com/redd/internal/study/studytest.Fails
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: error-return
        - name: indent-error-flow
        - name: receiver-naming
        - name: unreachable-code
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
