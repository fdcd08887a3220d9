package evolution

import (
	"context"
	"math"
)

const (
	// intervals is how finely the range of the trait is scanned.
	intervals = 100
	// inset keeps derivatives off the very ends, where a trade-off such as a square root has none.
	inset = 1e-9
)

// landscape is the fitness of mutants among residents, over the range of one trait. A place in the
// range is a position from 0 to 1.
type landscape struct {
	ctx      context.Context
	habitat  *habitat
	mutant   *mutant
	from, to float64

	free      []float64 // the resident's free values
	trait     int       // which of them evolves
	residents map[float64]*holder
	// misread and undefined are the first errors in reading the resident's and any mutant's rates.
	misread, undefined error
}

// holder is the resident with one value of the trait.
type holder struct {
	*resident
	own growth
}

func (h *holder) viable() bool { return h.regime != absent }

// noise is the least difference in log growth that means anything among these residents.
func (h *holder) noise() float64 {
	if h.regime == irregular {
		return 2 / float64(len(h.orbit))
	}
	return neutral
}

// logarithmic reports whether the range is so wide that it is scanned by ratios.
func (l *landscape) logarithmic() bool { return l.from > 0 && l.to > 100*l.from }

func (l *landscape) value(position float64) float64 {
	switch {
	case position >= 1:
		return l.to
	case l.logarithmic():
		return l.from * math.Pow(l.to/l.from, position)
	}
	return l.from + position*(l.to-l.from)
}

func gridPoint(i int) float64 { return float64(i) / intervals }

func (l *landscape) growth(position float64, r *resident, withSlope bool) growth {
	l.mutant.rates.Free[l.mutant.trait] = l.value(position)
	g, err := l.mutant.among(r, withSlope)
	if l.undefined == nil && r.regime != absent {
		l.undefined = err
	}
	return g
}

func (l *landscape) at(position float64) *holder {
	if h := l.residents[position]; h != nil {
		return h
	}
	l.free[l.trait] = l.value(position)
	l.habitat.sys.Set(l.free...)
	h := &holder{l.habitat.settle(l.ctx), growth{rate: math.NaN(), slope: math.NaN()}}
	if h.orbit != nil {
		h.own = l.growth(position, h.resident, true)
	}
	if h.viable() && (math.IsNaN(h.own.rate) || math.IsInf(h.own.rate, 0)) {
		h.regime, h.words = absent, "dies out, or has rates that are negative or undefined"
	} else if err := l.habitat.checkNeutral(h.resident, h.own); l.misread == nil {
		l.misread = err
	}
	l.residents[position] = h
	return h
}

// fitness returns how much faster than the resident a mutant grows, in logs. It is NaN where the mutant's rates are not valid.
func (l *landscape) fitness(mutant float64, h *holder) float64 {
	return l.growth(mutant, h.resident, false).rate - h.own.rate
}

// gradient returns the selection gradient: the slope of fitness in the mutant's trait, at the
// resident's own. Where the resident dies out it is that of an empty habitat, which joins on
// smoothly, so that a narrow range of viable residents is not missed.
func (l *landscape) gradient(position float64) float64 {
	position = min(max(position, inset), 1-inset)
	h := l.at(position)
	if h.orbit == nil || !math.IsNaN(h.own.slope) {
		return h.own.slope
	}
	const step = 1e-6
	low, high := max(position-step, 0), min(position+step, 1)
	return (l.fitness(high, h) - l.fitness(low, h)) / (l.value(high) - l.value(low))
}

// direction returns which way selection pushes: 1, −1, 0 if it is too weak to tell, or NaN.
func (l *landscape) direction(position float64) float64 {
	slope := l.gradient(position)
	// The noise is set against the change in fitness over the whole range.
	switch width := (l.value(min(position+0.01, 1)) - l.value(max(position-0.01, 0))) * 50; {
	case math.IsNaN(slope):
		return slope
	case math.Abs(slope*width) <= l.at(min(max(position, inset), 1-inset)).noise():
		return 0
	}
	return math.Copysign(1, slope)
}

// fittest returns the mutant that grows fastest among some residents, and its fitness. It climbs
// each peak without derivatives, since a peak may be a threshold.
func (l *landscape) fittest(h *holder) (position, fitness float64) {
	height := func(position float64) float64 {
		if x := l.fitness(position, h); !math.IsNaN(x) {
			return x
		}
		return math.Inf(-1)
	}
	var heights [intervals + 1]float64
	for i := range heights {
		heights[i] = height(gridPoint(i))
	}
	fitness = math.Inf(-1)
	for i, top := range heights {
		if i > 0 && top <= heights[i-1] || i < intervals && top < heights[i+1] {
			continue
		}
		peak := gridPoint(i)
		for step := 0.5 / intervals; step > 1e-13 && l.ctx.Err() == nil; step /= 2 {
			for _, near := range []float64{max(peak-step, 0), min(peak+step, 1)} {
				if x := height(near); x > top {
					peak, top = near, x
				}
			}
		}
		if top > fitness {
			position, fitness = peak, top
		}
	}
	return position, fitness
}
