package fit

import (
	"math"
	"slices"
	"strings"

	"example.com/redd/internal/analysis/fit/likelihood"
	"example.com/redd/internal/analysis/fit/mle"
	"example.com/redd/internal/diag"
	"example.com/redd/internal/model"
	"example.com/redd/internal/scenario"
	"example.com/redd/internal/shape"
	"example.com/redd/internal/yamldoc"
)

// BoundKeys are the options that limit the estimates.
func BoundKeys() []shape.Key {
	return []shape.Key{
		shape.Optional("lower", shape.Entries(shape.AnyNumber()), "parameter: the least that its estimate may be."),
		shape.Optional("upper", shape.Entries(shape.AnyNumber()), "parameter: the most that its estimate may be."),
	}
}

// Unknowns is a model with parameters to estimate, and their bounds.
type Unknowns struct {
	*likelihood.Model
	Program   *model.Program
	low, high []float64
}

// ReadUnknowns reads the likelihood of an arm. estimate names parameters or elements of them, options
// holds the BoundKeys, and observed picks the stages that have data.
func ReadUnknowns(s *scenario.Scenario, arm scenario.Arm, estimate []*yamldoc.Node, options *yamldoc.Node, observed func(*model.Program) ([]int, error)) (*Unknowns, error) {
	var declared, free []string
	for _, d := range s.Parameters {
		declared = append(declared, d.Name)
	}
	named := slices.Clone(estimate)
	for _, p := range slices.Concat(options.Get("lower").Entries(), options.Get("upper").Entries()) {
		named = append(named, p.Key)
	}
	for _, n := range named {
		if name := baseName(n.Text); !slices.Contains(declared, name) {
			return nil, diag.Errorf(n.Pos, "only a parameter can be estimated, and there is none called %q", name).
				Hintf("declare it under parameters, with a starting value").Suggest(name, declared)
		}
	}
	for _, n := range estimate {
		free = append(free, baseName(n.Text))
	}
	p, err := likelihood.Lower(s, arm, free)
	if err != nil {
		return nil, err
	}
	u := &Unknowns{Program: p}
	estimated, err := choose(p.Free, estimate)
	if err != nil {
		return nil, err
	}
	stages, err := observed(p)
	if err != nil {
		return nil, err
	}
	if u.Model, err = likelihood.Read(p, stages, estimated); err != nil {
		return nil, err
	}
	return u, u.readBounds(options)
}

func choose(free []model.Free, estimate []*yamldoc.Node) (chosen []model.Free, err error) {
	const most = 200 // the Hessian grows as the square, and the profiles as the cube
	for _, n := range estimate {
		before := len(chosen)
		for _, f := range free {
			switch {
			case !selects(n.Text, f.Name):
			case math.IsNaN(f.Value):
				return nil, diag.Errorf(n.Pos, "%s has no fixed value to start from", f.Name)
			case slices.Contains(chosen, f):
				return nil, diag.Errorf(n.Pos, "%s is listed twice", f.Name)
			case len(chosen) == most:
				return nil, diag.Errorf(n.Pos, "at most %d numbers can be estimated", most)
			default:
				chosen = append(chosen, f)
			}
		}
		if len(chosen) == before {
			return nil, diag.Errorf(n.Pos, "%s has no such element", baseName(n.Text)).Hintf("name the whole parameter, or one element, as in \"alpha[2]\"")
		}
	}
	return chosen, nil
}

func (u *Unknowns) readBounds(options *yamldoc.Node) error {
	for i, f := range u.Parameters {
		var pos diag.Pos
		bound := func(key string, x float64) float64 {
			for _, p := range options.Get(key).Entries() {
				if selects(p.Key.Text, f.Name) {
					if x, pos = shape.Float(p.Value, x), p.Key.Pos; strings.Contains(p.Key.Text, "[") {
						break // an element's own bound outweighs that of its vector
					}
				}
			}
			return x
		}
		low, high := bound("lower", math.Inf(-1)), bound("upper", math.Inf(1))
		// Otherwise growth that does not slow would be given a negative carrying capacity.
		if divides := u.Divides(i); divides && f.Value > 0 && math.IsInf(low, -1) && high > 0 {
			low = 0
		} else if divides && f.Value < 0 && math.IsInf(high, 1) && low < 0 {
			high = 0
		}
		if low >= high {
			return diag.Errorf(pos, "the lower bound of %s is not below its upper bound", f.Name).Hintf("to fix a parameter, leave it out of estimate")
		}
		u.low, u.high = append(u.low, low), append(u.high, high)
	}
	return nil
}

// Problem returns the task of fitting one block to a series.
func (u *Unknowns) Problem(series *likelihood.Series, b likelihood.Block) (mle.Problem, *likelihood.Objective) {
	objective := series.Objective(b)
	p := mle.Problem{Objective: objective}
	for _, i := range b.Parameters {
		p.Start, p.Low, p.High = append(p.Start, u.Parameters[i].Value), append(p.Low, u.low[i]), append(p.High, u.high[i])
	}
	return p, objective
}
