package draw

import (
	"math"

	"example.com/redd/internal/poly"
	"example.com/redd/internal/scalar"
)

// Where the pieces of AS 241 meet and where they are centred.
const (
	CentreWidth = 0.425
	TailOrigin  = 1.6
	FarOut      = 5
)

// Normal returns the normal score of the site's uniform number.
func (s Site) Normal() float64 { return NormalScore(s.Uniform()) }

// NormalScore returns the standard normal quantile at u, by Wichura's (1988) algorithm AS 241.
func NormalScore(u float64) float64 {
	q := u - 0.5
	if math.Abs(q) <= CentreWidth {
		return float64(q * poly.NormalCentre.At(math.FMA(-q, q, CentreWidth*CentreWidth)))
	}
	r := math.Sqrt(-scalar.Log(min(u, 1-u)))
	switch {
	case r <= FarOut:
		r = poly.NormalTail.At(r - TailOrigin)
	case r <= math.MaxFloat64:
		r = poly.NormalFarTail.At(r - FarOut)
	}
	return math.Copysign(r, q)
}
