package perron

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Class is a largest set of stages that can all reach each other.
type Class struct {
	Stages []int   // in rising order
	Lambda float64 // its growth rate if it were alone
	// Period is the greatest common divisor of the lengths of its loops, or 0 for a stage on no loop.
	Period int
}

// Reach returns the given stages and all those that they contribute to, sooner or later, in rising
// order. Give it the transpose for the stages that contribute to them.
func Reach(a mat.Matrix, from []int) []int {
	var reached []int
	for i, steps := range distances(a, from) {
		if steps >= 0 {
			reached = append(reached, i)
		}
	}
	return reached
}

// distances returns the fewest steps from any of the given stages to each stage, or −1.
func distances(a mat.Matrix, from []int) []int {
	n, _ := a.Dims()
	steps := slices.Repeat([]int{-1}, n)
	queue := append(make([]int, 0, n), from...)
	for _, i := range from {
		steps[i] = 0
	}
	for k := 0; k < len(queue); k++ {
		for to := range n {
			if steps[to] < 0 && a.At(to, queue[k]) > 0 {
				steps[to] = steps[queue[k]] + 1
				queue = append(queue, to)
			}
		}
	}
	return steps
}

func classify(a *mat.Dense) []Class {
	n, _ := a.Dims()
	var classes []Class
	placed := make([]bool, n)
	for first := range n {
		if placed[first] {
			continue
		}
		forth, back := distances(a, []int{first}), distances(a.T(), []int{first})
		var c Class
		for i := range n {
			if forth[i] >= 0 && back[i] >= 0 {
				c.Stages, placed[i] = append(c.Stages, i), true
			}
		}
		for _, to := range c.Stages {
			for _, from := range c.Stages {
				if a.At(to, from) > 0 {
					c.Period = gcd(c.Period, forth[from]+1-forth[to])
				}
			}
		}
		classes = append(classes, c)
	}
	return classes
}

func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Block returns the rows and columns of a that belong to the given stages, of which there is at least one.
func Block(a mat.Matrix, stages []int) *mat.Dense {
	b := mat.NewDense(len(stages), len(stages), nil)
	for i, to := range stages {
		for j, from := range stages {
			b.Set(i, j, a.At(to, from))
		}
	}
	return b
}
