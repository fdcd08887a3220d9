package study

import "example.com/redd/internal/analysis/fit"

func init() { register(fit.Kind) }
