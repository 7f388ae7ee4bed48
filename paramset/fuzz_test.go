package paramset

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
)

func samples() [][]byte {
	return [][]byte{must(os.ReadFile(slideFile)), must(os.ReadFile(formatTwoFile)), madeSetUp(true, 3, 2), madeSetUp(false, 5, 1)}
}

// readsOrRefuses reports whether the data was read. What is read must survive being saved, shown and converted.
func readsOrRefuses(t *testing.T, data []byte) bool {
	set, err := parseBytes(data, nil)
	if err != nil {
		set, err = parseBytes(data, model("ps90"))
	}
	if err != nil || set.Validate() != nil {
		return false
	}
	if again, err := parseBytes(encodeTOML(set), nil); err != nil || !sameContent(set, again) {
		t.Errorf("it was read, but did not survive a save (%v):\n%s", err, encodeTOML(set))
	}
	if converted, err := Convert(set, model("ps35")); err == nil && converted.Set.Validate() != nil {
		t.Errorf("it was converted to values out of range: %v", converted.Set.Validate())
	}
	return true
}

func FuzzReaders(f *testing.F) {
	for _, sample := range samples() {
		f.Add(sample)
	}
	f.Fuzz(func(t *testing.T, data []byte) { readsOrRefuses(t, data) })
}

func TestMangledFilesAreReadOrRefused(t *testing.T) {
	const alphabet = "0123456789-.,=\"[]#\n \x00\x7f\xff"
	random := rand.New(rand.NewPCG(4, 90))
	for i, sample := range samples() {
		read := 0
		for range 150 {
			data := slices.Clone(sample)
			for range 1 + random.IntN(3) {
				data[random.IntN(len(data))] = alphabet[random.IntN(len(alphabet))]
			}
			if readsOrRefuses(t, data) {
				read++
			}
		}
		if read == 0 || read == 150 {
			t.Errorf("sample %d: %d of 150 were read, so only one side is tried", i, read)
		}
	}
}

func TestAFileOverFourMiBIsRefused(t *testing.T) {
	padded := func(size int) string { return strings.Repeat("\n", size-len(textOf(slideFile))) + textOf(slideFile) }
	if _, err := readText(t, padded(4<<20+1), model("ps90")); err == nil || !strings.Contains(err.Error(), "larger than 4 MiB") {
		t.Errorf("got %v", err)
	}
}

// BenchmarkLargeFiles shows whether time and memory grow with the size: MB/s should stay level.
func BenchmarkLargeFiles(b *testing.B) {
	const head = "format = 1\nmodel = \"ps35\"\n[axis.1.parameters]\n"
	for _, shape := range []struct{ name, head, line string }{
		{"toml-comments", head, "# remark %d\n"}, {"toml-keys", head, "key%d = 1\n"}, {"toml-tables", head, "[table%d]\n"},
		{"owisoft-comments", textOf(slideFile), "// remark %d\n"},
	} {
		for _, size := range []int{400 << 10, 4000 << 10} {
			data := []byte(shape.head)
			for i := 0; len(data) < size; i++ {
				data = fmt.Appendf(data, shape.line, i)
			}
			b.Run(fmt.Sprintf("%s/%dKiB", shape.name, size>>10), func(b *testing.B) {
				b.SetBytes(int64(len(data)))
				b.ReportAllocs()
				for b.Loop() {
					_, _ = parseBytes(data, nil)
				}
			})
		}
	}
}
