package study

import (
	"slices"

	"example.com/redd/internal/analysis/persistence"
	"example.com/redd/internal/analysis/risk"
	"example.com/redd/internal/analysis/vpa"
)

func init() { register(slices.Concat(risk.Kinds, persistence.Kinds, vpa.Kinds)...) }
