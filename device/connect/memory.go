package connect

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/BurntSushi/toml"

	"stagewright/device"
	"stagewright/internal/atomicfile"
)

const memoryFormat = 1

// memory keeps in a file the values that were sent to a controller which cannot be asked for them.
type memory struct {
	path  string
	mutex sync.Mutex
}

type memoryFile struct {
	Format int              `toml:"format"`
	Axes   []rememberedAxis `toml:"axis"`
}

type rememberedAxis struct {
	Number device.Axis   `toml:"number"`
	Values device.Values `toml:"values"`
}

func (m *memory) read() ([]rememberedAxis, error) {
	var file memoryFile
	decoded, err := toml.DecodeFile(m.path, &file)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, nil
	case err != nil:
	case file.Format != memoryFormat:
		err = fmt.Errorf("it has format %d, and this program reads format %d", file.Format, memoryFormat)
	case len(decoded.Undecoded()) > 0:
		err = fmt.Errorf("the key %s is unknown", decoded.Undecoded()[0])
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s, which holds the settings that the controller cannot report: %w; mend it, or delete it and import a backup", m.path, err)
	}
	return file.Axes, nil
}

func (m *memory) Recall(axis device.Axis) (device.Values, error) {
	axes, err := m.read()
	if err != nil {
		return nil, err
	}
	values := device.Values{}
	for _, kept := range axes {
		if kept.Number == axis {
			values = values.With(kept.Values)
		}
	}
	return values, nil
}

func (m *memory) Keep(axis device.Axis, values device.Values) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	unlock, err := atomicfile.LockFolder(filepath.Dir(m.path))
	if err != nil {
		return err
	}
	defer unlock()
	axes, err := m.read()
	if err != nil {
		return err
	}
	var kept device.Values
	axes = slices.DeleteFunc(axes, func(old rememberedAxis) bool {
		if old.Number == axis {
			kept = kept.With(old.Values)
		}
		return old.Number == axis
	})
	axes = append(axes, rememberedAxis{axis, kept.With(values)})
	slices.SortStableFunc(axes, func(a, b rememberedAxis) int { return int(a.Number - b.Number) })
	data, err := toml.Marshal(memoryFile{memoryFormat, axes})
	if err != nil {
		return err
	}
	return atomicfile.WriteWithFolders(m.path, data)
}
