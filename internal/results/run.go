package results

// Run is everything that is kept in memory of a finished run.
type Run struct {
	Header
	// Arms is ordered by sweep point, then case, then policy. Every arm keeps its Summary and
	// Undefined. Only the first few sweep points keep Steps, Trajectories and Events, and
	// none keeps Replicates, so that memory stays small however large the study.
	Arms     []Arm
	Analysis []Value
	Tables   []Table   // further tables of data, such as comparisons
	Sections []Section // what the analyses have to show to a person
	Warnings []string
}

// Table is a further table of data, stored as Name.parquet and printed under Name by --json.
// Like every table, it starts with the case, the policy and the swept parameters of each row.
type Table struct {
	Name   string
	Keys   []Key
	Fields []Field
}

// Field is a column of a Table. Exactly one of Numbers and Texts is set, with one entry for each key.
type Field struct {
	Name    string
	Numbers []float64
	Texts   []string
}

// Section is a titled part of the printed output and of the report.
type Section struct {
	Title  string
	Notes  []string // sentences, shown before the grids
	Grids  []Grid
	Charts []Chart // in the report only
}

// Grid is a table laid out for a person: every cell is already text.
type Grid struct {
	Title  string
	Header []string
	Rows   [][]string // the first cell of a row is its label
	Notes  []string   // sentences, shown under it
}
