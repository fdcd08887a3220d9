package study

import "example.com/redd/internal/analysis/dynamics"

func init() { register(dynamics.Kinds...) }
