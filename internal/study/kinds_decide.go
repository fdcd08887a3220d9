package study

import (
	"example.com/redd/internal/analysis/decide/compare"
	"example.com/redd/internal/analysis/decide/influence"
	"example.com/redd/internal/analysis/decide/search"
)

func init() {
	register(compare.Kinds...)
	register(search.Kind, influence.Kind)
}
