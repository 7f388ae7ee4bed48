package locale

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"slices"
	"testing"
)

var missingFile = flag.String("missing", "", "write the texts that lack a translation to this file, as JSON")

func TestEveryTextHasATranslation(t *testing.T) {
	source := phrasesInSource(t)
	for _, code := range Languages()[1:] {
		known := phrasesOf(code)
		for _, file := range phraseFiles(code) {
			for _, text := range file.Unshown {
				known[text] = text
			}
		}
		missing := slices.DeleteFunc(slices.Clone(source), func(p phrase) bool { return known[p.Text] != "" })
		for _, p := range missing {
			if p.Needed {
				t.Errorf("%s: %q is not in assets/translations/%s", p.Place, p.Text, code)
			}
		}
		if *missingFile != "" {
			list, _ := json.MarshalIndent(missing, "", " ")
			if err := os.WriteFile(*missingFile, list, 0o600); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestNoTranslationIsLeftOver(t *testing.T) {
	inSource := map[string]bool{}
	for _, p := range phrasesInSource(t) {
		inSource[p.Text] = true
	}
	for name, file := range phraseFiles("*") {
		for _, text := range slices.AppendSeq(file.Unshown, maps.Keys(file.Texts)) {
			if !inSource[text] {
				t.Errorf("%s: the source no longer has %q", name, text)
			}
		}
	}
}

func TestTranslationsAgreeAndKeepTheirArguments(t *testing.T) {
	arguments := func(text string) (used []int) {
		for _, h := range parseFormat(text).holes {
			used = append(used, h.argument)
		}
		slices.Sort(used)
		return slices.Compact(used)
	}
	for _, code := range Languages()[1:] {
		all := phrasesOf(code)
		for name, file := range phraseFiles(code) {
			for _, table := range []map[string]string{file.Texts, file.Composed} {
				for from, to := range table {
					if all[from] != to {
						t.Errorf("%s: %q is %q here, and %q elsewhere", name, from, to, all[from])
					}
					if !slices.Equal(arguments(from), arguments(to)) {
						t.Errorf("%s: %q has other arguments than %q", name, to, from)
					}
					// The window translates what it shows, and some of that has been translated before.
					if again, has := all[to]; has && again != to {
						t.Errorf("%s: %q would be translated again, to %q", name, to, again)
					}
				}
			}
		}
	}
}
