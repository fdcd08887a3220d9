package format

import "strings"

// Sentence makes a reason stand on its own, with a capital and a full stop. Only a Latin letter is
// raised, since the capital of λ would be another symbol.
func Sentence(reason string) string {
	if reason != "" && 'a' <= reason[0] && reason[0] <= 'z' {
		reason = strings.ToUpper(reason[:1]) + reason[1:]
	}
	return strings.TrimSuffix(reason, ".") + "."
}
