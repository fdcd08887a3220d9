package system

import (
	"math"
	"slices"
)

// A face is a set of unknowns that can be present while the rest stay at zero: one species without
// its predator, or wild fish without hatchery fish. Every equilibrium lies inside one.
type face []bool

// mostFaces bounds the faces that are searched. Ten independent species have this many.
const mostFaces = 1024

// probeSizes are the sizes at which a face is tried, to see which stages it feeds.
var probeSizes = [...]float64{1, 1e-4, 1e4}

// probe returns the gains and losses at an arbitrary point of a face.
func (b *balance) probe(f face, size float64) (gain, loss []float64) {
	for i, present := range f {
		if b.trial[i] = 0; present {
			_, irregular := math.Modf(float64(i+1) * math.Phi)
			b.trial[i] = size * (0.5 + irregular)
		}
	}
	return b.at(b.trial)
}

// closed adds to f every stage that would not stay at zero.
func (b *balance) closed(f face) face {
	for quiet, k := 0, 0; quiet < len(probeSizes); quiet++ {
		gain, loss := b.probe(f, probeSizes[k])
		for i, present := range f {
			if !present && math.Abs(gain[i]-loss[i]) > 0 {
				f[i], quiet = true, -1
			}
		}
		if quiet >= 0 {
			k = (k + 1) % len(probeSizes)
		}
	}
	return f
}

// starved returns the stages of f that lose but never gain, so that they cannot be present at rest.
func (b *balance) starved(f face) []int {
	fed := slices.Clone(b.signed)
	for _, size := range probeSizes {
		gain, loss := b.probe(f, size)
		for i := range f {
			fed[i] = fed[i] || gain[i] != 0 || loss[i] == 0 && size == 1
		}
	}
	var starved []int
	for i, present := range f {
		if present && !fed[i] {
			starved = append(starved, i)
		}
	}
	return starved
}

func (f face) key() string {
	key := make([]byte, len(f))
	for i, present := range f {
		if present {
			key[i] = 1
		}
	}
	return string(key)
}

// faces returns the faces that could hold an equilibrium, and whether that is all of them.
func (b *balance) faces() (faces []face, all bool) {
	whole := face(slices.Repeat([]bool{true}, len(b.signed)))
	// A stage that nothing feeds, and that dwindles even by itself, is in no face.
	for dropped := true; dropped; {
		dropped = false
		for _, i := range b.starved(whole) {
			alone := face(slices.Clone(b.signed))
			if alone[i] = true; len(b.starved(alone)) > 0 {
				whole[i], dropped = false, true
			}
		}
	}
	var queue []face
	seen := map[string]bool{}
	visit := func(f face) {
		if f = b.closed(f); !seen[f.key()] {
			seen[f.key()], queue = true, append(queue, f)
		}
	}
	visit(slices.Clone(b.signed))
	visit(slices.Clone(whole))
	for k := 0; k < len(queue); k++ {
		if len(faces) == mostFaces || len(queue) > 4*mostFaces {
			return faces, false
		}
		f := queue[k]
		if len(b.starved(f)) == 0 {
			faces = append(faces, f)
		}
		for i, present := range f {
			if !present && whole[i] {
				more := slices.Clone(f)
				more[i] = true
				visit(more)
			}
		}
	}
	return faces, true
}

// faceOf returns the unknowns that are present in u.
func (b *balance) faceOf(u []float64) face {
	f := slices.Clone(b.signed)
	for i, v := range u {
		f[i] = f[i] || v != 0
	}
	return f
}
