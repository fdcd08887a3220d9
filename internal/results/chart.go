package results

// Chart is the data and labels of one plot, with nothing about how it is drawn.
type Chart struct {
	Title, Caption string
}
