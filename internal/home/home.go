// Package home locates the folder that holds the user's data.
package home

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// Dir returns STAGEWRIGHT_HOME, or a folder in the user's configuration folder.
// It need not exist yet.
func Dir() (string, error) {
	if dir := os.Getenv("STAGEWRIGHT_HOME"); dir != "" {
		return dir, nil
	}
	config, err := os.UserConfigDir()
	if err != nil {
		return "", fmt.Errorf("no configuration folder (%w); set STAGEWRIGHT_HOME to a folder", err)
	}
	return filepath.Join(config, "stagewright"), nil
}

// SafeName turns text that came from outside into one harmless path element.
func SafeName(text string) string {
	const longest = 80
	name := strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' {
			return r
		}
		return '-'
	}, text)
	return name[:min(len(name), longest)]
}
