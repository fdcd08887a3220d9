package shape

import (
	"bytes"
	"encoding/json"
	"math"
)

type object = map[string]any

// Schema returns s as a JSON Schema (draft 7, which editors know best).
func (s *Shape) Schema(title string) ([]byte, error) {
	definitions := object{}
	root := s.schema(definitions)
	root["$schema"], root["title"], root["definitions"] = "http://json-schema.org/draft-07/schema#", title, definitions
	var required []string
	for _, k := range s.keys {
		if k.Required {
			required = append(required, k.Name)
		}
	}
	root["required"] = required
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(root)
	return b.Bytes(), err
}

func (s *Shape) schema(definitions object) object {
	if s.name == "" {
		return s.inline(definitions)
	}
	if definitions[s.name] == nil {
		definitions[s.name] = s.inline(definitions)
	}
	// Draft 7 ignores whatever stands beside a $ref, and a description is to stand here.
	return object{"allOf": []object{{"$ref": "#/definitions/" + s.name}}}
}

func (s *Shape) inline(definitions object) object {
	switch s.form {
	case text, expression:
		return object{"type": []string{"string", "number", "boolean"}}
	case number, whole:
		return s.numberSchema()
	case word:
		var words []any
		for _, w := range s.words {
			if w == "true" || w == "false" {
				words = append(words, w == "true")
			} else {
				words = append(words, w)
			}
		}
		return object{"enum": words}
	case list:
		return object{"type": "array", "items": s.of.schema(definitions)}
	case entries:
		return object{"type": "object", "additionalProperties": orNull(s.of.schema(definitions))}
	case fields:
		return s.fieldsSchema(definitions)
	case either:
		var options []object
		for _, option := range s.options {
			options = append(options, option.schema(definitions))
		}
		return object{"anyOf": options}
	}
	return object{}
}

func (s *Shape) numberSchema() object {
	kind := "number"
	if s.form == whole {
		kind = "integer"
	}
	// To an editor, 10_000 is a string.
	o := object{"type": []string{kind, "string"}, "pattern": "^[-+]?[0-9][0-9_.eE+-]*$"}
	if s.low == math.SmallestNonzeroFloat64 {
		o["exclusiveMinimum"] = 0
	} else if !math.IsInf(s.low, 0) {
		o["minimum"] = s.low
	}
	if !math.IsInf(s.high, 0) {
		o["maximum"] = s.high
	}
	return o
}

// fieldsSchema lets any key be missing or null, since a file that extends another may leave out
// or remove what the two need between them.
func (s *Shape) fieldsSchema(definitions object) object {
	properties := object{}
	for _, k := range s.keys {
		property := orNull(k.Shape.schema(definitions))
		if property["description"] = k.Doc; k.Required {
			property["description"] = "Required. " + k.Doc
		}
		properties[k.Name] = property
	}
	return object{"type": "object", "properties": properties, "additionalProperties": false}
}

func orNull(o object) object {
	switch kinds := o["type"].(type) {
	case string:
		o["type"] = []string{kinds, "null"}
	case []string:
		o["type"] = append(kinds, "null")
	default:
		return object{"anyOf": []object{o, {"type": "null"}}}
	}
	return o
}
