package vm

import "slices"

// allocate gives each register a column, reusing the most recently freed, which is still in the cache.
func (c *compiler) allocate() {
	c.markLastUses()
	var freeWide, freeNarrow []int
	sort := func(r *register) (free *[]int, count *int) {
		if r.narrow {
			return &freeNarrow, &c.narrow
		}
		return &freeWide, &c.wide
	}
	take := func(r *register) {
		if r == nil || r.column != 0 {
			return
		}
		if free, count := sort(r); len(*free) > 0 && !r.pinned {
			r.column, *free = (*free)[len(*free)-1], (*free)[:len(*free)-1]
		} else {
			*count++
			r.column = *count
		}
	}
	at := 0
	release := func(registers ...*register) {
		for _, r := range registers {
			if r != nil && !r.pinned && r.lastUse <= at {
				free, _ := sort(r)
				*free, r.lastUse = append(*free, r.column), never
			}
		}
	}
	take(c.time)
	take(c.step)
	take(c.undefined)
	for _, r := range slices.Concat(c.inputs...) {
		take(r)
	}
	for i, list := range c.lists {
		for _, in := range list {
			at++
			for _, r := range in.args {
				take(r)
			}
			if inPlace(in.op) {
				release(in.args...)
			}
			take(in.dst)
			release(in.args...)
			release(in.dst) // if nothing reads it
		}
		if at++; i > 0 {
			for _, r := range c.outputs[i-1] {
				take(r)
			}
			release(c.outputs[i-1]...)
		}
	}
}

const never = 1 << 30

// markLastUses notes where each register is last read, and pins those that the prologue leaves for the steps.
func (c *compiler) markLastUses() {
	fromPrologue := map[*register]bool{}
	at := 0
	for i, list := range c.lists {
		use := func(registers []*register) {
			for _, r := range registers {
				r.lastUse, r.pinned = at, r.pinned || i > 0 && fromPrologue[r]
			}
		}
		for _, in := range list {
			at++
			if use(in.args); i == 0 {
				fromPrologue[in.dst] = true
			}
		}
		if at++; i > 0 {
			use(c.outputs[i-1])
		}
	}
}
