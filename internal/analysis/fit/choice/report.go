package choice

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"example.com/redd/internal/analysis"
	"example.com/redd/internal/format"
	"example.com/redd/internal/results"
)

// outcome sums up the replicates of one length.
type outcome struct {
	length int
	series int // the replicates in which every candidate that counts was fitted
	best   int // the candidate of the lowest mean, or -1
	scores []score
}

// score is one candidate's part of an outcome. Its numbers are NaN where reason says why.
type score struct {
	mean, median, excess, wins measured
	failed                     float64 // the share of all replicates
	reason                     string
}

type measured struct{ value, se float64 }

func meanOf(values []float64) measured {
	mean, sd := stat.MeanStdDev(values, nil)
	return measured{mean, stat.StdErr(sd, float64(len(values)))}
}

// summarise compares the candidates on the same replicates: those in which all were fitted. A
// candidate that fails in most of them is set aside, so that it does not take the rest with it.
func (st *study) summarise(trials []trial, k int) outcome {
	o := outcome{length: st.lengths[k], best: -1, scores: make([]score, len(st.fits))}
	none := measured{math.NaN(), math.NaN()}
	var counted []int
	for c := range o.scores {
		failures := 0
		for _, t := range trials {
			if math.IsNaN(t[c][k]) {
				failures++
			}
		}
		o.scores[c] = score{none, none, none, none, float64(failures) / float64(len(trials)), "it could not be fitted to most series of this length"}
		if 2*failures <= len(trials) {
			counted = append(counted, c)
		}
	}
	values, wins := make([][]float64, len(st.fits)), make([][]float64, len(st.fits))
	for _, t := range trials {
		var all []float64
		for _, c := range counted {
			all = append(all, t[c][k])
		}
		if len(all) == 0 || slices.ContainsFunc(all, math.IsNaN) {
			continue
		}
		o.series++
		for i, share := range shares(all) {
			values[counted[i]], wins[counted[i]] = append(values[counted[i]], all[i]), append(wins[counted[i]], share)
		}
	}
	for _, c := range counted {
		s := &o.scores[c]
		if o.series < 2 {
			s.reason = "too few series could be fitted by all the candidates"
			continue
		}
		sorted := slices.Sorted(slices.Values(values[c]))
		s.median.value, s.wins = (sorted[(o.series-1)/2]+sorted[o.series/2])/2, meanOf(wins[c])
		if s.reason = "infinite: it rules out something that the operating model can do"; math.IsInf(sorted[o.series-1], 1) {
			continue
		}
		if s.mean = meanOf(values[c]); o.best < 0 || s.mean.value < o.scores[o.best].mean.value {
			o.best = c
		}
	}
	for c := range o.scores {
		if s := &o.scores[c]; !math.IsNaN(s.mean.value) {
			differences := make([]float64, o.series)
			for i := range differences {
				differences[i] = values[c][i] - values[o.best][i]
			}
			s.excess = meanOf(differences)
		}
	}
	return o
}

// close reports whether some candidate trails the best by no more than chance explains.
func (o outcome) close() bool {
	for c, s := range o.scores {
		if c != o.best && s.excess.value <= 2*s.excess.se {
			return true
		}
	}
	return false
}

// shares divides one win among the lowest values.
func shares(values []float64) []float64 {
	lowest, out, tied := slices.Min(values), make([]float64, len(values)), 0.0
	for i, x := range values {
		if x <= lowest+1e-9 {
			out[i], tied = 1, tied+1
		}
	}
	for i := range out {
		out[i] /= tied
	}
	return out
}

func (st *study) report(out *analysis.Output, key results.Key, trials []trial) {
	add := func(name string, m measured, text string) {
		out.Add(key, "model_choice."+name, m.value, text)
		if m.se == 0 {
			m.se = math.NaN() // it still depends on the seed
		}
		out.Values[len(out.Values)-1].SE = m.se
	}
	var outcomes []outcome
	for k := range st.lengths {
		o := st.summarise(trials, k)
		length := strconv.Itoa(o.length) + "]"
		for c, s := range o.scores {
			index := "[" + st.fits[c].name + "," + length
			for i, m := range []measured{s.mean, s.median, s.excess, s.wins} {
				reason := ""
				if math.IsNaN(m.value * 0) {
					reason = s.reason
				}
				add([]string{"discrepancy", "median", "excess", "wins"}[i]+index, m, reason)
			}
			add("failed"+index, measured{s.failed, math.Sqrt(s.failed * (1 - s.failed) / float64(len(trials)))}, "")
		}
		if add("series["+length, measured{value: float64(o.series)}, ""); o.best >= 0 {
			text := st.fits[o.best].name
			if o.close() {
				text += ", with no clear lead"
			}
			add("best["+length, measured{value: float64(o.best + 1)}, text)
		} else {
			add("best["+length, measured{value: math.NaN()}, "no candidate has a finite discrepancy")
		}
		if lost := len(trials) - o.series; 5*lost > len(trials) {
			out.Warnings = append(out.Warnings, fmt.Sprintf("model_choice: %d of the %d series of length %d are left out, since some candidate could not be fitted to them", lost, len(trials), o.length))
		}
		outcomes = append(outcomes, o)
	}
	out.Sections = append(out.Sections, st.section(outcomes))
}

func (st *study) section(outcomes []outcome) results.Section {
	where, how := "from every state of the series", "by their means and variances"
	if st.atEnd {
		where = "from the end of the series"
	}
	if st.exact {
		how = "as whole distributions"
	}
	section := results.Section{Title: "Model choice for prediction", Notes: []string{
		fmt.Sprintf("%s series are simulated from the operating model. One-step forecasts %s are compared with the true ones %s.", format.Count(st.replicates), where, how),
	}}
	if st.truth.law == nil {
		section.Notes = append(section.Notes, "Each true forecast is found by simulating its step "+format.Count(repeats)+" times.")
	}
	means := results.Grid{Title: "Mean Kullback-Leibler discrepancy per step", Header: []string{"Length"}, Notes: []string{
		"Lower is better. A ? marks a lead of less than two standard errors of the paired difference. Series counts those that all candidates could be fitted to.",
	}}
	wins := results.Grid{Title: "Share of the series in which each forecasts best", Header: []string{"Length"}}
	chart := results.Chart{
		Title: "Discrepancy by series length", Caption: "Lower is better. Shaded: two standard errors either side. Below: the share of the series in which each is best.",
		X: results.Axis{Label: "Steps in the series", Whole: true}, Y: results.Axis{Label: "Mean discrepancy per step", Log: true},
		Below: &results.Chart{Y: results.Axis{Label: "Best in", Percent: true, Min: 0, Max: 1}},
	}
	for c, f := range st.fits {
		means.Header, wins.Header = append(means.Header, f.name), append(wins.Header, f.name)
		line, share, band := results.Line{Name: f.name, Colour: results.Hue(c)}, results.Line{Colour: results.Hue(c)}, results.Band{Colour: results.Hue(c)}
		for _, o := range outcomes {
			m := o.scores[c].mean
			line.X, line.Y, share.Y = append(line.X, float64(o.length)), append(line.Y, m.value), append(share.Y, o.scores[c].wins.value)
			// Taken on the log scale, the band stays above zero.
			band.Low, band.High = append(band.Low, m.value*math.Exp(-2*m.se/m.value)), append(band.High, m.value*math.Exp(2*m.se/m.value))
		}
		band.X, share.X = line.X, line.X
		chart.Lines, chart.Bands = append(chart.Lines, line), append(chart.Bands, band)
		chart.Points = append(chart.Points, results.Points{X: line.X, Y: line.Y, Colour: line.Colour})
		chart.Below.Lines = append(chart.Below.Lines, share)
		chart.Below.Points = append(chart.Below.Points, results.Points{X: share.X, Y: share.Y, Colour: line.Colour})
	}
	means.Header = append(means.Header, "Best", "Series")
	for _, o := range outcomes {
		row, shares, best := []string{strconv.Itoa(o.length)}, []string{strconv.Itoa(o.length)}, format.Dash
		if o.best >= 0 {
			best = st.fits[o.best].name
		}
		if o.close() {
			best += " ?"
		}
		for c, s := range o.scores {
			row, shares = append(row, format.WithError(s.mean.value, s.mean.se)), append(shares, format.Percent(s.wins.value))
			if math.IsNaN(s.mean.value) {
				means.Notes = append(means.Notes, fmt.Sprintf("%s at length %d: %s.", st.fits[c].name, o.length, s.reason))
			}
		}
		means.Rows, wins.Rows = append(means.Rows, append(row, best, format.Count(o.series))), append(wins.Rows, shares)
	}
	section.Grids, section.Charts = []results.Grid{means, wins}, []results.Chart{chart}
	return section
}
