package study

import (
	"slices"

	"example.com/redd/internal/analysis/evolution"
	"example.com/redd/internal/analysis/linear"
)

func init() { register(slices.Concat(linear.Kinds, evolution.Kinds)...) }
