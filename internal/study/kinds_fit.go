package study

import (
	"example.com/redd/internal/analysis/fit"
	"example.com/redd/internal/analysis/fit/choice"
)

func init() { register(fit.Kind, choice.Kind) }
