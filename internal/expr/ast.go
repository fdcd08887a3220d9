// Package expr parses the expressions of a scenario. It knows syntax only: what names and
// functions mean is left to package model, so that every mistake of either sort can be reported
// in one go.
package expr

import "example.com/redd/internal/diag"

// Kind is the sort of an expression.
type Kind uint8

// The kinds of expression. Bad stands where a mistake has been reported.
const (
	Bad    Kind = iota
	Number      // Value
	Name        // Text
	Unary       // Text is "-" or "not"
	Binary      // Text is the operator
	Call        // Text is the function
	Index       // Args[0][Args[1], …]
	Range       // Args[0]..Args[1], inside an index
	List        // [Args[0], …]
	Rules       // when, then, when, then, …, else
	Data        // numbers from a file
)

// Expr is a node of an expression.
type Expr struct {
	Kind  Kind
	Pos   diag.Pos
	Text  string
	Value float64
	Args  []*Expr
	Table *Table
}

// Table is a column or a matrix of numbers read from a file.
type Table struct {
	// File identifies the file and sheet. Columns of one file stay paired by row.
	File   string
	Values []float64 // row by row
	Rows   int       // 0 for a single column
	// Times are those of the values, if these were ordered by a column of times.
	Times []float64
	// InTime returns a single column ordered by the named column of times. It is nil once that is done.
	InTime func(column string) (*Table, error)
	// The labels of a matrix, or nil.
	RowNames, ColumnNames []string
	// Misfit says, with the place in the file, why a matrix does not fit the given stages.
	Misfit func(stages []string) error
}

// Constant returns the expression that is the number x.
func Constant(x float64, pos diag.Pos) *Expr { return &Expr{Kind: Number, Value: x, Pos: pos} }

// Walk calls visit on e and on everything inside it, in the order of the text. A nil e is empty.
func (e *Expr) Walk(visit func(*Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		arg.Walk(visit)
	}
}
