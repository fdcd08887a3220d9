package plots

import (
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// huge bounds the values that are plotted, so that no difference or margin overflows.
const huge = 1e300

// scale is an axis with its limits worked out.
type scale struct {
	results.Axis
	lo, hi float64
	margin bool // marks lie at the extremes, and need room around them
	exact  bool // the data fill the axis, as a heat map does
}

func newScale(a results.Axis) *scale {
	a.Log = a.Log && len(a.Names) == 0
	return &scale{Axis: a, lo: math.Inf(1), hi: math.Inf(-1)}
}

// holds reports whether v has a place on the axis, within its limits or not.
func (s *scale) holds(v float64) bool { return math.Abs(v) <= huge && (!s.Log || v >= 1/huge) }

func (s *scale) include(values ...float64) {
	for _, v := range values {
		if s.holds(v) {
			s.lo, s.hi = min(s.lo, v), max(s.hi, v)
		}
	}
}

// flat maps a value to the space in which the axis is linear, and unflat maps it back.
func (s *scale) flat(v float64) float64 {
	if s.Log {
		return math.Log10(v)
	}
	return v
}

func (s *scale) unflat(v float64) float64 {
	if s.Log {
		return math.Pow(10, max(-305, min(v, 305)))
	}
	return v
}

func (s *scale) span() float64 { return s.flat(s.hi) - s.flat(s.lo) }

// widen adds the same length at both ends.
func (s *scale) widen(by float64) { s.lo, s.hi = s.unflat(s.flat(s.lo)-by), s.unflat(s.flat(s.hi)+by) }

// settle fixes the limits once all the data are included. If round, they move out to the next ticks.
func (s *scale) settle(round bool, ticks int) {
	if len(s.Names) > 0 {
		s.lo, s.hi = -0.5, float64(len(s.Names))-0.5
		return
	}
	if s.Min < s.Max && s.holds(s.Min) && s.holds(s.Max) {
		s.lo, s.hi, s.exact = s.Min, s.Max, true
	} else if s.Zero {
		s.include(0)
	}
	if s.lo > s.hi {
		s.include(0, 1)
	}
	lo, hi := s.lo, s.hi
	size := max(math.Abs(s.flat(lo)), math.Abs(s.flat(hi)))
	switch {
	case s.span() <= max(1e-11*size, 1/huge) || s.Log && s.span() < 1e-11: // a constant
		if s.Log || size < 1e-290 {
			s.widen(1)
		} else {
			s.widen(size / 10)
		}
	case s.exact:
		return
	case s.margin:
		s.widen(0.06 * s.span())
	case round && !s.Log:
		step := niceStep(s.span() / float64(ticks))
		s.lo, s.hi = step*math.Floor(lo/step+1e-9), step*math.Ceil(hi/step-1e-9)
	}
	// Room for marks never suggests negative fish, or a share above 100%.
	if lo >= 0 && !s.Log {
		s.lo = max(s.lo, 0)
	}
	if s.Percent && hi <= 1 {
		s.hi = min(s.hi, 1)
	}
}

// niceStep returns the round step (1, 2 or 5 times a power of ten) nearest to a rough one.
func niceStep(rough float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	switch r := rough / power; {
	case r < 1.42:
		return power
	case r < 3.2:
		return 2 * power
	case r < 7.1:
		return 5 * power
	}
	return 10 * power
}

// ticks returns about n labelled ticks within the limits.
func (s *scale) ticks(n int) []plot.Tick {
	if s.Log && s.span() >= 1 {
		return s.logTicks(n)
	}
	step := niceStep((s.hi - s.lo) / float64(n))
	if s.Whole {
		step = max(step, 1)
	}
	var ticks []plot.Tick
	first := math.Ceil(s.lo/step - 1e-9)
	for i := range 3*n + 1 {
		v := (first + float64(i)) * step
		if v > s.hi+1e-9*step {
			break
		}
		ticks = append(ticks, plot.Tick{Value: max(s.lo, min(v, s.hi)), Label: s.label(v, step)})
	}
	if len(ticks) < 2 && n < 8 {
		return s.ticks(n + 1)
	}
	return ticks
}

func (s *scale) logTicks(n int) []plot.Tick {
	factors, stride := []float64{1}, 1
	switch decades := s.span() / float64(n); {
	case decades <= 0.4 || s.span() < 2:
		factors = []float64{1, 2, 5}
	case decades > 1:
		stride = int(niceStep(decades))
	}
	var ticks []plot.Tick
	for e := int(math.Floor(s.flat(s.lo))); e <= int(math.Ceil(s.flat(s.hi))); e++ {
		for _, f := range factors {
			if v := f * math.Pow10(e); e%stride == 0 && v >= s.lo*(1-1e-12) && v <= s.hi*(1+1e-12) {
				ticks = append(ticks, plot.Tick{Value: v, Label: s.label(v, v)})
			}
		}
	}
	return ticks
}

// label writes a tick with as many decimals as the step between ticks has.
func (s *scale) label(v, step float64) string {
	unit, size := "", max(math.Abs(s.lo), math.Abs(s.hi))
	if s.Percent {
		v, step, size, unit = 100*v, 100*step, 100*size, "%"
	}
	var label string
	switch decimals := int(math.Ceil(-math.Log10(step) - 1e-9)); {
	case v == 0:
		label = "0"
	case size >= 1e7 && (!s.Log || v >= 1e4):
		e := math.Floor(math.Log10(math.Abs(v)) + 1e-12)
		label = format.Digits(v/math.Pow(10, e), 12) + "e" + format.Fixed(e, 0)
	case decimals > 4:
		label = format.Digits(v, 12)
	case s.Whole && size < 1e4:
		label = format.Setting(v)
	default:
		label = format.Fixed(v, max(0, decimals))
	}
	return strings.ReplaceAll(label, "-", "−") + unit
}

// fittingTicks returns as many ticks as have room for their labels along a horizontal axis.
func (s *scale) fittingTicks(length vg.Length) []plot.Tick {
	fit := func(ticks []plot.Tick) bool {
		if len(ticks) < 2 {
			return true
		}
		step := (s.flat(ticks[len(ticks)-1].Value) - s.flat(ticks[0].Value)) / float64(len(ticks)-1)
		return vg.Length(step/s.span())*length >= widestLabel(ticks)+12
	}
	n := max(3, int(length/55))
	ticks := s.ticks(n)
	for ; n > 1 && !fit(ticks); n-- {
		ticks = s.ticks(n - 1)
	}
	if !fit(ticks) {
		return []plot.Tick{ticks[0], ticks[len(ticks)-1]}
	}
	return ticks
}

// namedTicks labels a categorical axis, skipping names if each would have less than a line's height.
func (s *scale) namedTicks(length, maxWidth vg.Length) []plot.Tick {
	stride := int(math.Ceil(float64(len(s.Names)) * float64(textSize+2) / float64(length)))
	var ticks []plot.Tick
	for i := 0; i < len(s.Names); i += stride {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: wrap(s.Names[i], regular, maxWidth, 1)})
	}
	return ticks
}

func widestLabel(ticks []plot.Tick) vg.Length {
	var width vg.Length
	for _, t := range ticks {
		width = max(width, measure(t.Label, regular))
	}
	return width
}

// includeChart extends two scales over every layer of a chart.
func includeChart(c *results.Chart, x, y *scale) {
	if c.Heat != nil {
		x.include(cellEdges(c.Heat.X, x)...)
		y.include(cellEdges(c.Heat.Y, y)...)
		x.exact, y.exact = true, true
	}
	for _, b := range c.Bands {
		x.include(b.X...)
		y.include(b.Low...)
		y.include(b.High...)
	}
	across, along := x, y
	if lying(c) {
		across, along = y, x
	}
	half := barWidth(c.Bars) / 2
	for _, b := range c.Bars {
		across.include(b.At-half, b.At+half)
		along.include(b.From, b.To)
	}
	for _, a := range c.Arrows {
		x.include(a.X)
		y.include(a.Y)
	}
	for _, r := range c.Rules {
		if r.Vertical {
			x.include(r.At)
		} else {
			y.include(r.At)
		}
	}
	for _, l := range c.Lines {
		x.include(l.X...)
		y.include(l.Y...)
	}
	for _, p := range c.Points {
		for _, values := range [][]float64{p.X, p.XLow, p.XHigh} {
			x.include(values...)
		}
		for _, values := range [][]float64{p.Y, p.YLow, p.YHigh} {
			y.include(values...)
		}
		if n := len(p.X); n > 0 && n <= maxMarks {
			x.margin, y.margin = true, true
		}
	}
}
