package scenario

import (
	"math"
	"slices"

	"example.com/redd/internal/shape"
	"example.com/redd/internal/sheet"
	"example.com/redd/internal/textfile"
)

// MetricKinds lists the ways to reduce a replicate to one number, with what each means.
var MetricKinds = [][2]string{
	{"mean", "The mean of this over the steps."},
	{"min", "The lowest value of this."},
	{"max", "The highest value of this."},
	{"sum", "The sum of this over the steps."},
	{"sd", "The standard deviation of this over the steps."},
	{"final", "The value of this at the last step."},
	{"growth", "The mean log ratio of this from one step to the next."},
	{"ever", "1 if this condition holds at any step, else 0."},
	{"first", "The step at which this condition first holds."},
}

// FileShape is the shape of a reference to a data file: file, the reader's options, and more keys.
func FileShape(more ...shape.Key) *shape.Shape {
	return shape.Fields(slices.Concat(
		[]shape.Key{shape.Required("file", shape.Text(), "A CSV or xlsx file, relative to this scenario.")},
		more,
		[]shape.Key{
			shape.Optional("sheet", shape.Text(), "The sheet of an xlsx file."),
			shape.Optional("encoding", shape.Text(), "The file's encoding, where it cannot be told: "+shape.Alternatives(textfile.Encodings)+"."),
			shape.Optional("delimiter", shape.Text(), "What separates the columns, where it cannot be told: "+shape.Alternatives(sheet.Delimiters)+"."),
			shape.Optional("decimal", shape.Text(), "The decimal mark, where it cannot be told: "+shape.Alternatives(sheet.Decimals)+"."),
			shape.Optional("date_order", shape.Word(sheet.DateOrders...), "Whether the day or the month comes first in a date, where it cannot be told."),
			shape.Optional("last_row", shape.Whole(1, math.MaxInt32), "The last row of data, where totals or notes follow it."),
			shape.Optional("header_row", shape.Whole(1, math.MaxInt32), "The row that holds the column names, where it cannot be told."),
		})...)
}

// The shapes that recur, here and in the options of analyses.
var (
	expression = shape.Expression()
	items      = shape.List(shape.Either(expression, shape.List(expression)))
	dataColumn = shape.Optional("column", shape.Text(), "The column to read. Without it, the whole file is a list or a matrix.")
	data       = FileShape(dataColumn).Named("data")
	timedData  = FileShape(dataColumn, shape.Optional("time", shape.Text(), "The column of years or dates by which the entries are ordered. They must be evenly spaced."))

	// ValueShape is a number, an expression, a list, a list of rows, or data from a file.
	ValueShape = shape.Either(expression, items, data).Named("value")

	rule = shape.Either(
		shape.Fields(
			shape.Required("when", expression, "The condition. The first rule whose condition holds is used."),
			shape.Required("then", ValueShape, "The value if the condition holds.")),
		shape.Fields(shape.Required("else", ValueShape, "The value if no condition holds.")))
	variable = shape.Either(ValueShape, shape.List(rule)).Named("variable")
	samples  = shape.Fields(shape.Required("samples", ValueShape, "Values such as posterior draws. Replicate i takes entry i."))
	weather  = shape.Either(
		variable,
		shape.Fields(
			shape.Required("draw", expression, "A draw, such as normal(0, 1)."),
			shape.Optional("autocorrelation", expression, "The correlation of the draw's normal score between one step and the next.")),
		shape.Fields(
			shape.Required("replay", shape.Either(expression, items, timedData), "An observed series. Its first entry is used at t = 0."),
			shape.Optional("repeat", shape.Bool(), "Start the series again when it ends.")),
		shape.Fields(shape.Required("resample", ValueShape, "An observed series, of which each step takes one entry at random.")),
	).Named("environment")
	oneMatrix = shape.Either(expression, items, FileShape(), shape.Entries(variable)).Named("oneMatrix")
	matrix    = shape.Either(oneMatrix, shape.Fields(
		shape.Required("by", expression, "Which of the choices applies, counted from 1."),
		shape.Required("choices", shape.List(oneMatrix), "The matrices to choose from."))).Named("matrix")
	byStage  = shape.Entries(variable)
	variants = shape.Entries(shape.Entries(shape.Either(weather, samples)))
)

// Shape returns the shape of a scenario, with further keys that other packages read.
func Shape(more ...shape.Key) *shape.Shape {
	key := shape.Optional
	return shape.Fields(append([]shape.Key{
		shape.Required("format", shape.Whole(Format, Format), "The version of the scenario language: write format: 1."),
		key("title", shape.Text(), "A heading for the results."),
		key("description", shape.Text(), "What the model assumes, and where its numbers come from."),
		key("extends", shape.Text(), "A scenario to start from. Mappings merge entry by entry; lists and scalars replace."),
		key("parameters", shape.Entries(ValueShape), "Constants: numbers, expressions of other parameters, lists, rows or data."),
		key("uncertainty", shape.Entries(shape.Either(expression, items, samples)), "Parameters that are drawn, or taken from samples, once for each replicate."),
		key("stages", shape.Either(shape.Entries(ValueShape), data),
			"Each stage and its starting size; a list declares a vector of stages. Or a file with their names in its first column."),
		key("signed", shape.OneOrList(expression), "The stages that may be negative."),
		key("environment", shape.Entries(weather), "What is drawn at each step, independent of the stages."),
		key("correlations", shape.Entries(expression), "a ~ b: the correlation between the normal scores of two environment draws, or between two noises."),
		key("variables", shape.Entries(variable), "What is computed at each step: an expression or a list of rules."),
		key("matrix", matrix, "The projection matrix: rows (row = to, column = from), a file, or arrows such as a -> b: 0.5."),
		key("survival", matrix, "The survival part of the projection matrix."),
		key("fecundity", matrix, "The births part of the projection matrix."),
		key("newborn_survival", byStage, "stage: the share of the births into it that survive."),
		key("removals", byStage, "stage: the amount taken out before the matrix acts."),
		key("additions", byStage, "stage: the amount put in after the matrix acts."),
		key("next", byStage, "stage: its value at the next step. Such a stage is left out of the matrix."),
		key("rates", byStage, "stage: its rate of change, dx/dt. Time is then continuous."),
		key("noise", noiseShape(), "stage: a list of terms, each {ito: E} or {stratonovich: E}, where E multiplies white noise."),
		key("demographic", shape.Either(shape.Bool(), shape.Fields(
			key("survival", shape.OneOrList(expression), "all (the default), none, or the stages whose fates are drawn."),
			key("births", shape.Word("poisson", "fixed"), "poisson (the default), or fixed to round the expected number."),
		)), "Draw the fates of individuals. true means all survival and Poisson births."),
		key("policies", variants, "name: overrides of parameters, environment and variables. Each policy is a row of the table."),
		key("cases", variants, "name: overrides of parameters, environment and variables. Each case is one table."),
		key("sweep", shape.Entries(shape.Either(shape.List(shape.AnyNumber()), data, shape.Fields(
			shape.Required("from", shape.AnyNumber(), "The first value."),
			shape.Required("to", shape.AnyNumber(), "The last value."),
			shape.Required("by", shape.AnyNumber(), "The step between values."),
		))), "parameter: the values to try. The full grid is run."),
		key("simulation", simulationShape(), "The settings of the Monte Carlo run. Without it, the file is only analysed."),
		key("metrics", shape.Entries(metricShape()), "name: one number to measure on each replicate."),
		key("record", shape.OneOrList(expression), "The stages and variables to summarise at every step."),
		key("table", shape.Entries(shape.Text()), `heading: a template such as "{run} ({run.p2_5}–{run.p97_5})".`),
	}, more...)...)
}

func simulationShape() *shape.Shape {
	key, replicates := shape.Optional, shape.Whole(1, MaxReplicates)
	return shape.Fields(append([]shape.Key{
		shape.Required("steps", shape.Whole(1, MaxSteps), "How many steps to run."),
		key("burn_in", shape.Whole(0, MaxSteps), "The steps that metrics leave out. The default is 0."),
		key("replicates", replicates, "The default is 1,000, or 1 if nothing is drawn."),
		key("seed", shape.Whole(0, MaxSeed), "The seed of the random numbers. The default is 1."),
		key("sampling", shape.Word("random", "latin_hypercube"), "How the draws under uncertainty are spread over the replicates."),
		key("precision", shape.Either(shape.Text(), shape.Entries(shape.Text())),
			"Add replicates until the standard error of every mean, or of each metric named, is this small: 0.5% or 0.01."),
		key("max_replicates", replicates, "The most replicates that precision may ask for. The default is 1,000,000."),
		key("trajectories", shape.OneOrList(replicates), "The replicates whose whole course is kept."),
	}, clockKeys()...)...)
}

func metricShape() *shape.Shape {
	var keys []shape.Key
	for _, kind := range MetricKinds {
		keys = append(keys, shape.Optional(kind[0], expression, kind[1]))
	}
	step := shape.Whole(0, MaxSteps)
	return shape.Fields(append(keys,
		shape.Optional("from", step, "The first step measured. The default is burn_in + 1."),
		shape.Optional("to", step, "The last step measured. The default is the last of the run."),
		shape.Optional("for", shape.Whole(1, MaxSteps), "With ever or first: the condition must hold at this many steps in a row."),
		shape.Optional("show", shape.Word("percent", "number"), "How tables show the metric."),
	)...)
}
