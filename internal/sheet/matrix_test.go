package sheet

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestMatrixLabels(t *testing.T) {
	const values = " [[0 2.5] [0.5 0.9]]"
	checkAll(t,
		gives("none", "0,2.5\n0.5,0.9\n", "matrix", "[] []"+values),
		gives("title only", "Leslie matrix\n0;2,5\n0,5;0,9\n", "matrix", "[] []"+values),
		gives("whole numbers", "0,2\n1,0\n", "matrix", "[] [] [[0 2] [1 0]]"),
		gives("empty corner", ",a,b\na,0,2.5\nb,0.5,0.9\n", "matrix", "[a b] [a b]"+values),
		gives("named corner", "stage,a,b\na,0,2.5\nb,0.5,0.9\n", "matrix", "[a b] [a b]"+values),
		gives("header only", "a,b\n0,2.5\n0.5,0.9\n", "matrix", "[] [a b]"+values),
		gives("rows only", "a,0,2.5\nb,0.5,0.9\n", "matrix", "[a b] []"+values),
		gives("rows only, counting", "a,0,1\nb,0.5,0.9\n", "matrix", "[a b] [] [[0 1] [0.5 0.9]]"),
		gives("write.csv", "\"\",\"V1\",\"V2\"\n\"1\",0,2.5\n\"2\",0.5,0.9\n", "matrix", "[] []"+values),
		gives("write.csv of labels", "\"\",\"stage\",\"a\",\"b\"\n\"1\",\"a\",0,2.5\n\"2\",\"b\",0.5,0.9\n", "matrix", "[a b] [a b]"+values),
		gives("write.table", "\"a\" \"b\"\n\"a\" 0 2.5\n\"b\" 0.5 0.9\n", "matrix", "[a b] [a b]"+values),
		gives("write.table, commas", "a,b\na,0,2.5\nb,0.5,0.9\n", "matrix", "[a b] [a b]"+values),
		gives("R's print", "     [,1] [,2]\n[1,]  0.0  2.5\n[2,]  0.5  0.9\n", "matrix", "[] []"+values),
		gives("pandas", ",0,1\n0,0,2.5\n1,0.5,0.9\n", "matrix", "[] []"+values),
		gives("ages", "age,2,3+\n2,0,2.5\n3+,0.5,0.9\n", "matrix", "[2 3+] [2 3+]"+values),
		gives("totals and remarks", ",a,b,Total,Remarks\na,0,2.5,2.5,ok\nb,0.5,0.9,1.4,\nTotal,0.5,3.4,3.9,\n", "matrix", "[a b] [a b]"+values),
		fails("blank for zero", ",2.5\n0.5,0.9\n", "matrix", "row 1, column 1", "missing"),
		fails("blanks for zeros", ",1,2\n0.5,0,0\n0.6,0.3,0.9\n", "matrix", "row 1, column 1", "missing"),
		fails("first cell mistyped", "O,2.5\n0.5,0.9\n", "matrix", "row 1, column 1", "not a number"),
		fails("short row", ",a,b\na,0\nb,0.5,0.9\n", "matrix", `row 2, column "b"`, "missing"),
	)
}

func TestArrange(t *testing.T) {
	const want = "[[1 2] [3 4]]"
	checkAll(t,
		gives("both sides", ",B ,ａ\na,2,1\nb,4,3\n", "arrange a b", want),
		gives("rows follow the header", "b,a\n4,3\n2,1\n", "arrange a b", want),
		gives("columns follow the rows", "b,4,3\na,2,1\n", "arrange a b", want),
		gives("counting labels", ",V1,V2\n1,1,2\n2,3,4\n", "arrange a b", want),
		gives("counting labels that are names", ",X1,X2\nX1,4,3\nX2,2,1\n", "arrange X2 X1", want),
		gives("R's X", ",X3.,X2\n3+,4,3\n2,2,1\n", "arrange 2 3+", want),
		fails("labels on the right", "b,a,stage\n2,1,a\n4,3,b\n", "arrange a b", "row 2", "not a number"),
		fails("size", "1,2\n3,4\n", "arrange a b c", "2 rows and 2 columns"),
		fails("unknown", ",a,c\na,1,2\nb,3,4\n", "arrange a b", "f.csv:1:4", `"c"`),
		fails("twice", ",a,b\na,1,2\na,3,4\n", "arrange a b", "f.csv:3:1"),
	)
}

func TestCatchAtAge(t *testing.T) {
	const want = "[2 3+] [1982 1983] [[7 8.5] [1 2]]"
	for name, file := range map[string]string{
		"plain":       "age,1982,1983\n2,7,8.5\n3+,1,2\n",
		"title":       "Catch,,(thousands)\n,1982,1983\n2,7,8.5\n3+,1,2\n計,8,10.5\n",
		"Japanese":    "年齢,1982年,昭和58年\n2,7,8.5\n3+,1,2\n",
		"dates":       "age,1982-07-01,1983-07-01\n2,7,8.5\n3+,1,2\n",
		"write.csv":   "\"\",\"age\",\"X1982\",\"X1983\"\n\"1\",\"2\",7,8.5\n\"2\",\"3+\",1,2\n",
		"write.table": "\"1982\" \"1983\"\n\"2\" 7 8.5\n\"3+\" 1 2\n",
		"any corner":  "0,1982,1983\n2,7,8.5\n3+,1,2\n",
	} {
		gives(name, file, "labelled", want).check(t)
	}
	checkAll(t,
		gives("ages from one", ",1982,1983\n1,7,8\n2,1,2\n", "labelled", "[1 2] [1982 1983] [[7 8] [1 2]]"),
		fails("not a year", "age,1982,later\n0,7,8\n1,1,2\n", "labelled", "f.csv:1:10", "not a year"),
	)
}

func TestMatch(t *testing.T) {
	got, err := Match([]string{"ad", "Ad", "ＪＵＶ 1", "extra"}, []string{"juv1", "Ad", "ad"})
	if err != nil || !slices.Equal(got, []int{2, 1, 0}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, c := range [][2][]string{{{"ad", "Ad"}, {"AD"}}, {{"ad"}, {"ad", "Ad"}}, {{"1.5"}, {"15"}}} {
		if got, err := Match(c[0], c[1]); err == nil {
			t.Errorf("%q matched %q as %v", c[0], c[1], got)
		}
	}
}

// The published matrices are clean, so cutting them at commas is an independent reading.
func TestPublishedMatrices(t *testing.T) {
	paths, _ := filepath.Glob("../../../shared/data/matrices/*.csv")
	if len(paths) == 0 {
		t.Skip("the shared folder is not beside the repository")
	}
	for _, path := range paths {
		raw, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		table, err := Parse(path, raw, Options{})
		if err != nil {
			t.Fatal(err)
		}
		m, err := table.Matrix()
		if err != nil {
			t.Fatal(err)
		}
		for i, line := range strings.Split(strings.TrimSpace(string(raw)), "\n")[1:] {
			cells := strings.Split(strings.TrimSpace(line), ",")
			for j, text := range cells[1:] {
				if want, _ := strconv.ParseFloat(text, 64); m.Values[i][j] != want || m.RowNames[i] != cells[0] {
					t.Errorf("%s: %s, %d is %v, want %v", path, m.RowNames[i], j, m.Values[i][j], want)
				}
			}
		}
	}
}
