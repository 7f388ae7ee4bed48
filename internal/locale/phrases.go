package locale

import (
	"fmt"
	"io/fs"
	"maps"

	"github.com/BurntSushi/toml"

	"stagewright/assets"
)

// phraseFile is one file in assets/translations.
type phraseFile struct {
	Texts    map[string]string // as they stand in the source
	Composed map[string]string // as they come out where the source puts them together
	Unshown  []string          // look like texts, but never reach the screen
}

func phraseFiles(code string) map[string]phraseFile {
	files := map[string]phraseFile{}
	names, _ := fs.Glob(assets.Translations, "translations/"+code+"/*.toml") // the pattern is sound
	for _, name := range names {
		var file phraseFile
		if _, err := toml.DecodeFS(assets.Translations, name, &file); err != nil {
			panic(fmt.Sprintf("built-in %s: %v", name, err))
		}
		files[name] = file
	}
	return files
}

// phrasesOf maps English to a language. English maps to itself, which tells where the numbers in a text are.
func phrasesOf(code string) map[string]string {
	phrases := map[string]string{}
	if code == english {
		for phrase := range phrasesOf("de") {
			phrases[phrase] = phrase
		}
		return phrases
	}
	for _, file := range phraseFiles(code) {
		maps.Copy(phrases, file.Texts)
		maps.Copy(phrases, file.Composed)
	}
	return phrases
}
