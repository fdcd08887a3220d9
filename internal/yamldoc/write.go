package yamldoc

import (
	"strings"

	"gopkg.in/yaml.v3"
)

// YAML returns the tree as text that Parse reads back to the same tree.
func (n *Node) YAML() (string, error) {
	var b strings.Builder
	encoder := yaml.NewEncoder(&b)
	encoder.SetIndent(2)
	if err := encoder.Encode(n.encode()); err != nil {
		return "", err
	}
	err := encoder.Close()
	return b.String(), err
}

func (n *Node) encode() *yaml.Node {
	y := &yaml.Node{Kind: yaml.ScalarNode, Value: n.Text}
	switch n.Kind {
	case List:
		y.Kind = yaml.SequenceNode
	case Map:
		y.Kind = yaml.MappingNode
	case Null:
		y.Value = "null"
	default:
		if n.quoted || n.block && !strings.Contains(n.Text, "\n") {
			y.Style = yaml.DoubleQuotedStyle
		}
	}
	if n.flow {
		y.Style = yaml.FlowStyle
	}
	for _, item := range n.Items {
		y.Content = append(y.Content, item.encode())
	}
	for _, p := range n.Pairs {
		y.Content = append(y.Content, p.Key.encode(), p.Value.encode())
	}
	return y
}
