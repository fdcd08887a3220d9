package stoch_test

import (
	"fmt"
	"slices"

	"example.com/redd/pkg/stoch"
)

// A replicate's draw is the same alone as in a block.
func Example() {
	const seed, step = 1, 5
	survivors := stoch.NewStream(seed, "fry at sea")
	fry, survival := slices.Repeat([]float64{200_000}, 16), slices.Repeat([]float64{0.003}, 16)

	block := make([]float64, 128)
	stoch.NewSampler(len(block)).Fill(block, survivors, stoch.Binomial, 0, step, fry, survival)
	fmt.Println(block[42] == survivors.Draw(stoch.Binomial, 42, step, 200_000, 0.003))
	// Output: true
}

// The central 95% of the successes in 100 tosses of a fair coin.
func ExampleQuantile() {
	z := stoch.NormalScore(0.975)
	fmt.Printf("%.2f: %v to %v\n", z, stoch.Quantile(stoch.Binomial, -z, 100, 0.5), stoch.Quantile(stoch.Binomial, z, 100, 0.5))
	// Output: 1.96: 40 to 60
}
