package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// part is a module, or Go itself.
type part struct {
	name, version, folder string
	embedded              []string // the paths of the files that it builds into the program
}

// linked lists what the packages import, directly or not, apart from their own module.
func linked(system string, packages []string) ([]part, error) {
	list := exec.Command("go", append([]string{"list", "-deps", "-json=Dir,Root,Standard,Module,EmbedFiles"}, packages...)...)
	list.Env, list.Stderr = append(os.Environ(), "GOOS="+system, "CGO_ENABLED=1"), os.Stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	parts := map[string]part{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var listed struct {
			Dir, Root  string
			Standard   bool
			EmbedFiles []string
			Module     struct {
				Path, Version, Dir string
				Main               bool
			}
		}
		if err := decoder.Decode(&listed); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		switch module := listed.Module; {
		case listed.Standard:
			parts["Go"] = part{name: "Go", version: strings.TrimPrefix(runtime.Version(), "go"), folder: listed.Root}
		case !module.Main:
			embedded := parts[module.Path].embedded
			for _, file := range listed.EmbedFiles {
				embedded = append(embedded, filepath.Join(listed.Dir, file))
			}
			parts[module.Path] = part{module.Path, module.Version, module.Dir, embedded}
		}
	}
	return slices.SortedFunc(maps.Values(parts), func(a, b part) int { return strings.Compare(a.name, b.name) }), nil
}
