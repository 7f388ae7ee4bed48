package locale

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
)

// phrase is a text in the source that may reach the window.
type phrase struct {
	Text, Place string
	Needed      bool // a single small word may as well be a key
}

// notInTheWindow are the folders whose texts only the shell, the tests or a simulator's line carry.
var notInTheWindow = []string{
	"cmd", "packaging", "dist", "assets", "docs", "device/sim/internal", "internal/locale",
	"internal/bench", "internal/faultline", "internal/childtest", "internal/windowtest", "internal/screenshots",
}

var (
	smallWord   = regexp.MustCompile(`(^|[ (“\n])[A-Z]?[a-z]{2,}($|[ .,:;?)…”'\n-])`)
	capitalWord = regexp.MustCompile(`^[A-Z][a-z]+(-\w+)?[.…?]?$`)
	singleWord  = regexp.MustCompile(`^[a-z][a-z-]+$`)
	fileText    = regexp.MustCompile(`^[#<\[]|^\w+ = `)
	continues   = regexp.MustCompile(`^ [a-z]`)
)

func phrasesInSource(t *testing.T) (phrases []phrase) {
	t.Helper()
	root := os.DirFS("../..")
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		base := path.Base(name)
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (slices.Contains(notInTheWindow, name) || base == "testdata" || name != "." && base[0] == '.'):
			return fs.SkipDir
		case strings.HasSuffix(name, ".toml") && name != base:
			var data any
			_, err = toml.DecodeFS(root, name, &data)
			phrases = append(phrases, phrasesInData(name, "", data)...)
		case strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") && name != base:
			source, _ := fs.ReadFile(root, name)
			var found []phrase
			found, err = phrasesInGo(name, source)
			phrases = append(phrases, found...)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return phrases
}

func phrasesInData(place, key string, data any) (phrases []phrase) {
	switch d := data.(type) {
	case map[string]any:
		for key, value := range d {
			phrases = append(phrases, phrasesInData(place, key, value)...)
		}
	case []map[string]any:
		for _, value := range d {
			phrases = append(phrases, phrasesInData(place, key, value)...)
		}
	case []any:
		for _, value := range d {
			phrases = append(phrases, phrasesInData(place, key, value)...)
		}
	case string:
		if slices.Contains([]string{"label", "help", "group", "bits", "source", "remark"}, key) && lettersOfWords(d) > 0 {
			return []phrase{{d, place, true}}
		}
	}
	return phrases
}

func phrasesInGo(name string, source []byte) (phrases []phrase, err error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, name, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	marked := map[ast.Node]bool{} // given to a function that translates
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.ImportSpec, *ast.StructType:
			return false
		case *ast.CallExpr:
			called := string(source[n.Fun.Pos()-file.FileStart : n.Fun.End()-file.FileStart])
			if called == "tr" || called == "translate" {
				marked[n.Args[0]] = true
			}
			return called != "panic" && !strings.HasPrefix(called, "regexp.")
		case ast.Expr:
			text, others, isText := joined(n)
			if !isText {
				return true
			}
			if p, is := asPhrase(text, marked[n]); is {
				p.Place = fmt.Sprintf("%s:%d", name, files.Position(n.Pos()).Line)
				phrases = append(phrases, p)
			}
			for _, other := range others {
				ast.Inspect(other, visit)
			}
			return false
		}
		return true
	}
	ast.Inspect(file, visit)
	return phrases, nil
}

// joined turns "a " + b + " c" into the format "a %s c", and returns b among the others.
func joined(e ast.Expr) (text string, others []ast.Expr, hasLiteral bool) {
	if literal, is := e.(*ast.BasicLit); is && literal.Kind == token.STRING {
		text, _ = strconv.Unquote(literal.Value)
		return text, nil, true
	}
	if sum, is := e.(*ast.BinaryExpr); is && sum.Op == token.ADD {
		left, leftOthers, leftHas := joined(sum.X)
		right, rightOthers, rightHas := joined(sum.Y)
		return left + right, append(leftOthers, rightOthers...), leftHas || rightHas
	}
	return "%s", []ast.Expr{e}, false
}

func asPhrase(text string, marked bool) (phrase, bool) {
	if continues.MatchString(text) { // it is appended to a sentence
		text = "%s" + text
	}
	text = strings.TrimRight(strings.TrimLeft(text, " \n;,:."), " \n;,:")
	words := strings.Join(parseFormat(text).literals, "0")
	switch {
	case lettersOfWords(words) == 0 || fileText.MatchString(text):
		return phrase{}, false
	case marked, capitalWord.MatchString(words), strings.Contains(words, " ") && smallWord.MatchString(words):
		return phrase{Text: text, Needed: true}, true
	}
	return phrase{Text: text}, singleWord.MatchString(words) || strings.Contains(words, " ")
}
