package study

import (
	"example.com/redd/internal/diag"
	"example.com/redd/internal/shape"
)

var expectKey = shape.Optional("expect", shape.Entries(shape.Text()),
	"[case/][policy/][parameter=value/]name: a test for runner check, such as 2130 ± 7%, 0.4 ± 4 se or below 0.01.")

type expected struct{}

func (st *Study) readExpectations(*diag.List) {}
