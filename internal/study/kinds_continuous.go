package study

import (
	"example.com/redd/internal/analysis/aggregate"
	"example.com/redd/internal/analysis/yield"
)

func init() { register(yield.Kind, aggregate.Kind) }
