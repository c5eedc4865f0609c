using System.Runtime.CompilerServices;

namespace Touchline.Venue.Books;

/// <summary>
/// One ladder's levels by key: a treap, so that a new price finds its neighbours in logarithmic time however deep the book.
/// </summary>
internal struct LevelTree(Level[] levels)
{
    private int _root;

    /// <summary>The level with a key. Where there is none, zero and the levels on either side of it.</summary>
    public readonly (int Found, int Better, int Worse) Search(long key)
    {
        var (at, better, worse) = (_root, 0, 0);
        while (at != 0 && levels[at].Key != key)
        {
            (at, better, worse) = key < levels[at].Key ? (levels[at].Left, at, worse) : (levels[at].Right, better, at);
        }

        return (at, better, worse);
    }

    public void Insert(int index)
    {
        var (key, weight) = (levels[index].Key, Weight(index));
        ref var link = ref _root;
        while (link != 0 && Weight(link) >= weight)
        {
            link = ref Child(link, key);
        }

        // The subtree that it displaces is split at its key.
        ref var left = ref levels[index].Left;
        ref var right = ref levels[index].Right;
        for (var rest = link; rest != 0; rest = Child(rest, key))
        {
            if (levels[rest].Key < key)
            {
                left = rest;
                left = ref levels[rest].Right;
            }
            else
            {
                right = rest;
                right = ref levels[rest].Left;
            }
        }

        (left, right, link) = (0, 0, index);
    }

    public void Delete(int index)
    {
        var (key, left, right) = (levels[index].Key, levels[index].Left, levels[index].Right);
        ref var link = ref _root;
        while (link != index)
        {
            link = ref Child(link, key);
        }

        // Its two subtrees are merged into its place.
        while (left != 0 && right != 0)
        {
            var top = link = Weight(left) >= Weight(right) ? left : right;
            link = ref Child(top, key);
            (left, right) = top == left ? (link, right) : (left, link);
        }

        link = left | right;
    }

    private readonly int Weight(int index) => levels[index].Weight;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly ref int Child(int parent, long key) =>
        ref key < levels[parent].Key ? ref levels[parent].Left : ref levels[parent].Right;
}
