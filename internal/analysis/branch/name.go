package branch

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"example.com/redd/internal/analysis/system"
	"example.com/redd/internal/format"
)

// The kinds of point.
const (
	doubling      = "period doubling"
	fold          = "fold"
	transcritical = "transcritical"
	pitchfork     = "pitchfork"
	neimarkSacker = "Neimark-Sacker"
	hopf          = "Hopf"
	homoclinic    = "homoclinic"
	border        = "border collision"
	unbounded     = "unbounded growth"
	onset         = "onset of chaos"
	crisis        = "crisis"
	fault         = "fault"
	unnamed       = "unclassified"
)

// Point is a value at which the attractor changes kind.
type Point struct {
	At float64
	// Kind is its usual name, such as fold, and Detail says what happens there.
	Kind, Detail string
	// Within is about how far out At may be, if it is an estimate. It is 0 if At solves an equation.
	Within float64

	// doubt is how near another point must be to be the same one.
	doubt         float64
	ofEquilibrium bool
}

// critical is how near to neutral an eigenvalue must be at the end of a branch to be its cause. At
// a fold the distance goes as the square root of the distance in the parameter.
const critical = 2e-3

// name tells why a path ended. direction is the sign of its travel.
func (s *scanner) name(path []stop, direction float64) Point {
	last := path[len(path)-1]
	p := Point{At: last.at, doubt: 1e5 * s.resolution(last.at), ofEquilibrium: last.Period == 0}
	// What happens at the end shows against an orbit a little way back.
	back := path[0]
	for _, st := range path {
		if math.Abs(st.at-last.at) > 1e8*s.resolution(last.at) {
			back = st
		}
	}
	what, side := s.describe(last.Orbit), "above"
	if direction < 0 {
		side = "below"
	}
	z := last.Eigenvalues[0]
	neutral := last.Margin(z) > -critical || last.Rates && math.Abs(real(z)) < 0.02*math.Abs(back.Leading())
	vanishing, exploding := s.extremes(back.Orbit, last.Orbit)
	s.sys.Set(last.at + direction*1e3*s.resolution(last.at))
	refusal := s.sys.Refused(last.Orbit)
	switch {
	case refusal != "" && !neutral:
		p.Kind, p.Detail = fault, fmt.Sprintf("%s this, the model breaks down at %s: %s", side, what, refusal)
	case exploding:
		p.Kind, p.Detail = unbounded, fmt.Sprintf("%s grows without limit, and is gone %s this", what, side)
	case s.sys.Flow && last.Period > 0 && s.nameCycleEnd(&p, path, back, side):
	case vanishing != "":
		p.Kind, p.Detail = transcritical, fmt.Sprintf("%s falls to zero at %s, and is absent %s this", vanishing, what, side)
		p.doubt += s.spacing() / 10 // rounding hides so small a stage, and the branch that takes over knows better
		if !neutral {
			p.Kind = border
		}
	case !neutral && s.sys.Switches():
		p.Kind, p.Detail, p.doubt = border, fmt.Sprintf("%s meets a threshold of the model, and is unstable or gone %s this", what, side), 2*p.doubt
	case !neutral:
		p.Kind, p.Detail, p.doubt = unnamed, fmt.Sprintf("%s is still stable, but could not be followed %s this", what, side), 100*p.doubt
	case math.Abs(imag(z)) > 1e-6*cmplx.Abs(z) && last.Rates:
		p.Kind = hopf
		p.Detail = fmt.Sprintf("%s this, %s gives way to oscillations with a period near %s", side, what, format.Number(2*math.Pi/math.Abs(imag(z))))
	case math.Abs(imag(z)) > 1e-6*cmplx.Abs(z):
		p.Kind = neimarkSacker
		p.Detail = fmt.Sprintf("%s this, %s gives way to oscillations with a period near %s", side, what,
			format.Number(2*math.Pi/math.Abs(cmplx.Phase(z))*max(last.Period, s.leastPeriod())))
	case !last.Rates && real(z) < 0:
		p.Kind = doubling
		p.Detail = fmt.Sprintf("%s this, %s gives way to a period of %s", side, what, format.Number(2*max(last.Period, s.leastPeriod())))
	default:
		s.nameCrossing(&p, back, last, direction, what, side)
	}
	return p
}

// nameCrossing names the end of a branch at which a multiplier is +1, or a rate 0.
func (s *scanner) nameCrossing(p *Point, back, last stop, direction float64, what, side string) {
	at := last.at + direction*1e7*s.resolution(last.at)
	// Symmetry is judged a little way off, since at the point itself rounding leaves the state lopsided.
	trunk := s.symmetric(back.at, back.Orbit)
	s.sys.Set(at)
	beyond, survives := s.sys.Follow(last.Orbit)
	if trunk {
		beyond, survives = s.sys.Follow(back.Orbit)
	}
	gives := survives && last.Period == 0 && beyond.Stable()
	switch {
	case trunk && survives && !s.apartBy(beyond, last.Orbit, 0.02) && !beyond.Stable() && s.invaders(beyond) == "":
		p.Kind, p.Detail = pitchfork, fmt.Sprintf("%s loses stability %s this, where two others branch from it", what, side)
	case gives && !s.apartBy(beyond, last.Orbit, 0.02) && s.symmetric(at, beyond):
		p.Kind, p.Detail, p.doubt = pitchfork, fmt.Sprintf("%s merges with its mirror image, and one is left %s this", what, side), 10*p.doubt
	case gives && !s.apartBy(beyond, last.Orbit, 1e-3):
		p.Kind, p.Detail, p.doubt = transcritical, fmt.Sprintf("%s crosses another, which is the stable one %s this", what, side), 10*p.doubt
	case !survives || beyond.Stable() || s.apartBy(beyond, last.Orbit, 0.02):
		// A cycle also ends like this where it is born of a doubling, and is then hard to tell from its parent.
		p.Kind, p.Detail, p.doubt = fold, fmt.Sprintf("%s meets an unstable one, and both are gone %s this", what, side), 3*p.doubt
		if last.Period > 0 {
			p.doubt *= 10
		}
	case s.sys.SizeFree() || s.sys.Linear():
		p.Kind, p.Detail = unbounded, fmt.Sprintf("%s this, the population grows without limit", side)
	default:
		p.Kind, p.Detail = transcritical, fmt.Sprintf("%s loses stability %s this, as another passes through it", what, side)
		if invaders := s.invaders(beyond); invaders != "" {
			p.Detail = fmt.Sprintf("%s this, %s can increase when rare", side, invaders)
		}
	}
}

// apartBy reports whether two orbits differ in the size of some stage by more than a share of it.
func (s *scanner) apartBy(a, b system.Orbit, share float64) bool {
	x, y := system.Sizes(a.Points), system.Sizes(b.Points)
	scale := s.signedStart()
	for i := range x {
		if math.Abs(x[i]-y[i]) > share*max(x[i], y[i], math.Abs(scale[i])) {
			return true
		}
	}
	return false
}

// symmetric reports whether the equations have no quadratic term along the neutral direction of an
// equilibrium, which makes its crossing a pitchfork.
func (s *scanner) symmetric(at float64, o system.Orbit) bool {
	s.sys.Set(at)
	return o.Period == 0 && !s.sys.SizeFree() && !s.sys.Linear() && s.sys.Symmetric(o.Points[0])
}

// invaders names the absent stages that an unstable orbit can be invaded by, or is "".
func (s *scanner) invaders(o system.Orbit) string {
	sizes := system.Sizes(o.Points)
	direction := o.Direction()
	var names []string
	for i, stage := range s.sys.Program.Stages {
		if sizes[i] == 0 && !stage.Signed && direction != nil && math.Abs(direction[i]) > 1e-14 {
			names = append(names, stage.Name)
		}
	}
	return s.list(names)
}

func (s *scanner) list(names []string) string {
	switch {
	case len(names) == 0:
		return ""
	case len(names) == s.sys.Stages():
		return "the population"
	case len(names) <= 4:
		return strings.Join(names, " with ")
	}
	return "the group of stages from " + names[0] + " to " + names[len(names)-1]
}

// toZero returns how far beyond b a straight line through (a, atA) and (b, atB) reaches zero, or 0 if it does not fall.
func toZero(a, atA, b, atB float64) float64 {
	if !(atB < atA) {
		return 0
	}
	return (b - a) * atB / (atA - atB)
}

// extremes names the stages that all but vanish between two orbits, and tells whether any explodes.
func (s *scanner) extremes(back, last system.Orbit) (vanishing string, exploding bool) {
	before, after := system.Sizes(back.Points), system.Sizes(last.Points)
	scale := s.signedStart()
	var names []string
	for i, stage := range s.sys.Program.Stages {
		if !stage.Signed && after[i] < before[i]/8 {
			names = append(names, stage.Name)
		}
		exploding = exploding || after[i] > 5*max(before[i], math.Abs(scale[i]))
	}
	return s.list(names), exploding
}

// nameCycleEnd names the ends that only a limit cycle has, and reports whether this is one.
func (s *scanner) nameCycleEnd(p *Point, path []stop, back stop, side string) bool {
	last := path[len(path)-1]
	s.sys.Set(last.at)
	steepness := (last.Period/back.Period - 1) * s.span() / math.Abs(last.at-back.at)
	widest := slices.MaxFunc(path, func(a, b stop) int { return cmp.Compare(a.width, b.width) })
	switch {
	case last.width < tinyCycle || last.width < 0.1*widest.width:
		p.Kind, p.Detail = hopf, fmt.Sprintf("the limit cycle shrinks to an equilibrium, and is gone %s this", side)
		// The square of the width falls in a straight line.
		before := path[max(0, len(path)-2)]
		rest := toZero(before.at, before.width*before.width, last.at, last.width*last.width)
		p.At, p.Within, p.doubt = p.At+rest, max(math.Abs(rest), p.doubt), math.Abs(rest)+s.spacing()
	case steepness > 20 && last.Period > 1.3*slices.MinFunc(path, func(a, b stop) int { return cmp.Compare(a.Period, b.Period) }).Period && s.sys.Lingers(last.Orbit):
		p.Kind, p.Detail = homoclinic, fmt.Sprintf("the limit cycle slows without limit as it reaches a saddle, and is gone %s this", side)
		p.Within = math.Abs(last.at - back.at)
		p.doubt = p.Within
	default:
		p.doubt *= 100
		return false
	}
	return true
}

func (s *scanner) describe(o system.Orbit) string {
	switch {
	case o.Period == 0:
		return "the equilibrium"
	case s.sys.Flow:
		return "the limit cycle"
	}
	return fmt.Sprintf("the %d-cycle", len(o.Points))
}
