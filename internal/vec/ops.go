package vec

import "example.com/redd/internal/scalar"

// Each operation names its kernel and its scalar twin outright, so that the first is a direct call
// and the second is inlined into its loop.

// Add sets each lane of dst to [scalar.Add] of a and b.
func Add(dst, a, b []float64) {
	if fast2(dst, a, b) {
		addAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Add)
}

// Sub sets each lane of dst to [scalar.Sub] of a and b.
func Sub(dst, a, b []float64) {
	if fast2(dst, a, b) {
		subAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Sub)
}

// Mul sets each lane of dst to [scalar.Mul] of a and b.
func Mul(dst, a, b []float64) {
	if fast2(dst, a, b) {
		mulAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Mul)
}

// Div sets each lane of dst to [scalar.Div] of a and b.
func Div(dst, a, b []float64) {
	if fast2(dst, a, b) {
		divAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Div)
}

// Pow sets each lane of dst to [scalar.Pow] of a and b.
func Pow(dst, a, b []float64) {
	if fast2(dst, a, b) {
		powAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Pow)
}

// Min sets each lane of dst to [scalar.Min] of a and b.
func Min(dst, a, b []float64) {
	if fast2(dst, a, b) {
		minAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Min)
}

// Max sets each lane of dst to [scalar.Max] of a and b.
func Max(dst, a, b []float64) {
	if fast2(dst, a, b) {
		maxAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Max)
}

// Less sets each lane of dst to [scalar.Less] of a and b.
func Less(dst, a, b []float64) {
	if fast2(dst, a, b) {
		lessAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Less)
}

// LessEq sets each lane of dst to [scalar.LessEq] of a and b.
func LessEq(dst, a, b []float64) {
	if fast2(dst, a, b) {
		lessEqAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.LessEq)
}

// Equal sets each lane of dst to [scalar.Equal] of a and b.
func Equal(dst, a, b []float64) {
	if fast2(dst, a, b) {
		equalAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Equal)
}

// NotEqual sets each lane of dst to [scalar.NotEqual] of a and b.
func NotEqual(dst, a, b []float64) {
	if fast2(dst, a, b) {
		notEqualAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.NotEqual)
}

// And sets each lane of dst to [scalar.And] of a and b.
func And(dst, a, b []float64) {
	if fast2(dst, a, b) {
		andAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.And)
}

// Or sets each lane of dst to [scalar.Or] of a and b.
func Or(dst, a, b []float64) {
	if fast2(dst, a, b) {
		orAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Or)
}

// Flow sets each lane of dst to [scalar.Flow] of a and b.
func Flow(dst, a, b []float64) {
	if fast2(dst, a, b) {
		flowAVX2(dst, a, b)
		return
	}
	binary(dst, a, b, scalar.Flow)
}

// Neg sets each lane of dst to [scalar.Neg] of a.
func Neg(dst, a []float64) {
	if fast1(dst, a) {
		negAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Neg)
}

// Not sets each lane of dst to [scalar.Not] of a.
func Not(dst, a []float64) {
	if fast1(dst, a) {
		notAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Not)
}

// Abs sets each lane of dst to [scalar.Abs] of a.
func Abs(dst, a []float64) {
	if fast1(dst, a) {
		absAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Abs)
}

// Floor sets each lane of dst to [scalar.Floor] of a.
func Floor(dst, a []float64) {
	if fast1(dst, a) {
		floorAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Floor)
}

// Round sets each lane of dst to [scalar.Round] of a.
func Round(dst, a []float64) {
	if fast1(dst, a) {
		roundAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Round)
}

// Sqrt sets each lane of dst to [scalar.Sqrt] of a.
func Sqrt(dst, a []float64) {
	if fast1(dst, a) {
		sqrtAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Sqrt)
}

// Exp sets each lane of dst to [scalar.Exp] of a.
func Exp(dst, a []float64) {
	if fast1(dst, a) {
		expAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Exp)
}

// Log sets each lane of dst to [scalar.Log] of a.
func Log(dst, a []float64) {
	if fast1(dst, a) {
		logAVX2(dst, a)
		return
	}
	unary(dst, a, scalar.Log)
}

// Sin sets each lane of dst to [scalar.Sin] of a.
func Sin(dst, a []float64) { unary(dst, a, scalar.Sin) }

// Cos sets each lane of dst to [scalar.Cos] of a.
func Cos(dst, a []float64) { unary(dst, a, scalar.Cos) }

// Select sets each lane of dst to [scalar.Select] of c, a and b.
func Select(dst, c, a, b []float64) {
	if fast2(dst, a, b) && Covers(c, len(dst)) {
		selectAVX2(dst, c, a, b)
		return
	}
	maskC, maskA, maskB := Mask(c), Mask(a), Mask(b)
	for i := range dst {
		dst[i] = scalar.Select(c[i&maskC], a[i&maskA], b[i&maskB])
	}
}
