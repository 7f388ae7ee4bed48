package drive

import "slices"

// Confirm asks again for a value that must not be wrong, on a line without a checksum.
// If the two differ, a third decides. It takes the middle one, since a servo's count never quite stands.
func Confirm[T ~int64](first T, read func() (T, error)) (T, error) {
	second, err := read()
	if err != nil || second == first {
		return second, err
	}
	third, err := read()
	all := []T{first, second, third}
	slices.Sort(all)
	return all[1], err
}
