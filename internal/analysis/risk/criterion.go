package risk

// A category is one of the Red List's threatened categories, as criterion E defines it.
type category struct {
	code, name         string
	probability        float64
	years, generations float64
}

// categories rise in severity, and a category's rank is its index plus 1.
var categories = [...]category{
	{"VU", "Vulnerable", 0.1, 100, 0},
	{"EN", "Endangered", 0.2, 20, 5},
	{"CR", "Critically Endangered", 0.5, 10, 3},
}

// longestHorizon caps the horizons of long-lived species, as the Red List does.
const longestHorizon = 100

func (c category) horizon(generation float64) float64 {
	return min(max(c.years, c.generations*generation), longestHorizon)
}

// A verdict is criterion E applied to a risk curve.
type verdict struct {
	risks [len(categories)]Estimate
	// The rank of the most severe category met by the estimates, by their lower limits and by their
	// upper limits. It is 0 if none is met.
	rank, lowest, highest int
}

func judge(curve Curve, generation float64) verdict {
	var v verdict
	for i, c := range categories {
		e := curve(c.horizon(generation))
		v.risks[i] = e
		if e.Value >= c.probability {
			v.rank = i + 1
		}
		if e.Lower >= c.probability {
			v.lowest = i + 1
		}
		if e.Upper >= c.probability {
			v.highest = i + 1
		}
	}
	return v
}

func rankName(rank int) string {
	if rank == 0 {
		return "not threatened under criterion E"
	}
	return categories[rank-1].name
}

// String names the category, and the others that the interval allows.
func (v verdict) String() string {
	if v.lowest == v.highest {
		return rankName(v.rank)
	}
	return rankName(v.rank) + "; the interval spans from " + rankName(v.lowest) + " to " + rankName(v.highest)
}
